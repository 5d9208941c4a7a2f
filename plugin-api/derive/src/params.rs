//! `#[derive(Params)]`: the fields.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Error, Expr, Field, Ident, LitByteStr, LitStr, Result, Type};

use crate::docs::description;
use crate::factory;

/// A field, and the code that describes it.
pub struct Parameter<'a> {
    pub field: &'a Ident,
    pub name: String,
    pub type_: &'a Type,
    id: LitStr,
    info: TokenStream,
}

pub fn expand(input: &DeriveInput) -> Result<TokenStream> {
    let owner = &input.ident;
    let Data::Struct(data) = &input.data else {
        return Err(Error::new_spanned(owner, "parameters are the fields of a struct"));
    };
    let (groups, own): (Vec<_>, Vec<_>) = data.fields.iter().partition(|field| is_group(field));
    let parameters = own.into_iter().map(parse).collect::<Result<Vec<_>>>()?;
    for (index, parameter) in parameters.iter().enumerate() {
        if let Some(first) = parameters[..index].iter().find(|other| other.id.value() == parameter.id.value())
        {
            return Err(Error::new_spanned(&parameter.id, format!("`{}` has this id already", first.name)));
        }
    }
    let infos = parameters.iter().map(|parameter| &parameter.info);
    let fields = parameters.iter().enumerate().map(|(index, Parameter { field, name, .. })| {
        quote!(#field: ::mote_plugin_api::__private::argument(arguments, #index, #name)?)
    });
    let (group_fields, group_types): (Vec<_>, Vec<_>) =
        groups.iter().map(|field| (&field.ident, &field.ty)).unzip();
    let own_count = parameters.len();
    let factory = factory::expand(input, &parameters)?;

    Ok(quote! {
        impl ::mote_plugin_api::Params for #owner {
            fn params() -> Vec<::mote_plugin_api::abi::ParamInfo> {
                [vec![#(#infos),*], #(<#group_types as ::mote_plugin_api::Params>::params()),*].concat()
            }

            fn from_arguments(arguments: &[::mote_plugin_api::Value]) -> ::mote_plugin_api::Result<Self> {
                let mut _rest = arguments.get(#own_count..).unwrap_or_default();
                Ok(Self { #(#fields,)* #(#group_fields: ::mote_plugin_api::__private::group(&mut _rest)?),* })
            }
        }

        #factory
    })
}

/// Whether a field has `#[param(flatten)]`.
fn is_group(field: &Field) -> bool {
    let mut attributes = field.attrs.iter().filter(|attribute| attribute.path().is_ident("param"));
    attributes.any(|attribute| attribute.parse_args::<Ident>().is_ok_and(|word| word == "flatten"))
}

fn parse(field: &Field) -> Result<Parameter<'_>> {
    let ident = field.ident.as_ref().ok_or_else(|| Error::new_spanned(field, "a parameter needs a name"))?;
    let type_ = &field.ty;
    let param = quote!(<#type_ as ::mote_plugin_api::Param>);
    let mut id: Option<LitStr> = None;
    let mut settings = TokenStream::new();
    for attribute in field.attrs.iter().filter(|attribute| attribute.path().is_ident("param")) {
        attribute.parse_nested_meta(|meta| {
            let key = meta.path.require_ident()?;
            if key == "id" {
                id = Some(meta.value()?.parse()?);
                return Ok(());
            }
            let value: Expr = meta.value()?.parse()?;
            settings.extend(match key.to_string().as_str() {
                "unit" | "min" | "max" => quote!(info.#key = (#value).into();),
                "default" => quote!(info.default = Some(#param::default_value(#value)).into();),
                _ => return Err(meta.error("expected `id`, `default`, `min`, `max` or `unit`")),
            });
            Ok(())
        })?;
    }

    let id = id.ok_or_else(|| {
        Error::new_spanned(ident, "add `#[param(id = \"ABCD\")]`, with an id of your choice")
    })?;
    if id.value().len() != 4 || !id.value().bytes().all(|byte| byte.is_ascii_graphic()) {
        return Err(Error::new_spanned(id, "an id is four printable ASCII characters"));
    }
    let id_bytes = LitByteStr::new(id.value().as_bytes(), id.span());
    let name = ident.unraw().to_string();
    let description = description(&field.attrs, ident)?;
    let info = quote!({
        let mut info = #param::info();
        info.name = #name.into();
        info.id = *#id_bytes;
        info.description = #description.into();
        #settings
        info
    });
    Ok(Parameter { field: ident, name, type_, id, info })
}
