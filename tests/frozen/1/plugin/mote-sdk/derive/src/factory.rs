//! `#[derive(Params)]`: the `#[factory]` attribute.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Error, Ident, LitStr, Path, Result};
use uuid::Uuid;

use crate::docs::description;
use crate::element;
use crate::params::Parameter;

/// Registers the factory, if the struct is one.
pub fn expand(input: &DeriveInput, parameters: &[Parameter]) -> Result<TokenStream> {
    let attributes: Vec<_> =
        input.attrs.iter().filter(|attribute| attribute.path().is_ident("factory")).collect();
    let Some(first) = attributes.first() else { return Ok(TokenStream::new()) };
    let (mut kind, mut name, mut guid): (Option<Path>, Option<LitStr>, Option<LitStr>) = (None, None, None);
    let usage = "expected `#[factory(KIND, name = \"…\", guid = \"…\")]`";
    for attribute in &attributes {
        attribute.parse_nested_meta(|meta| {
            match meta.path.get_ident().map(Ident::to_string).as_deref() {
                Some("name") => name = Some(meta.value()?.parse()?),
                Some("guid") => guid = Some(meta.value()?.parse()?),
                _ if kind.is_none() => kind = Some(meta.path),
                _ => return Err(meta.error(usage)),
            }
            Ok(())
        })?;
    }
    let (Some(kind), Some(name), Some(guid)) = (kind, name, guid) else {
        return Err(Error::new_spanned(first, usage));
    };
    let guid = Uuid::try_parse(&guid.value()).map_err(|error| Error::new_spanned(guid, error))?.as_u128();

    let owner = &input.ident;
    let description = description(&input.attrs, owner)?;
    let element = (kind.is_ident("function") || kind.is_ident("item")).then(|| {
        let fields: Vec<_> = parameters.iter().map(|parameter| (parameter.field, parameter.type_)).collect();
        element::implement(owner, &name.value(), &fields)
    });
    let item = kind.is_ident("item").then(|| item(owner, &name, parameters));
    let kind =
        if kind.get_ident().is_some() { quote!(::mote_plugin_api::kinds::#kind) } else { quote!(#kind) };

    Ok(quote! {
        #element
        #item

        ::mote_plugin_api::__private::inventory::submit! {
            ::mote_plugin_api::__private::Registration(|| {
                let guid = ::mote_plugin_api::Guid::from_u128(#guid);
                let params = <#owner as ::mote_plugin_api::Params>::params();
                #kind::<#owner>(::mote_plugin_api::abi::FactoryInfo::new(guid, #name, #description, params))
            })
        }
    })
}

/// Lets the struct be a parameter, and a record of its fields.
fn item(owner: &Ident, name: &LitStr, parameters: &[Parameter]) -> TokenStream {
    let fields = parameters.iter().map(|parameter| parameter.field);
    let names: Vec<_> = parameters.iter().map(|parameter| &parameter.name).collect();
    quote! {
        const _: () = {
            use ::mote_plugin_api::{Param, Params, Result, Value, abi};

            impl From<#owner> for Value {
                fn from(item: #owner) -> Self {
                    Self::record([#((#names, item.#fields.into())),*])
                }
            }

            impl Param for #owner {
                type Default = Self;

                fn info() -> abi::ParamInfo {
                    abi::ParamInfo::of_type(#name)
                }

                fn default_value(default: Self) -> Value {
                    default.into()
                }

                fn from_value(value: &Value) -> Result<Self> {
                    Self::from_arguments(&[#(value.get(#names).cloned().unwrap_or_default()),*])
                }
            }
        };
    }
}
