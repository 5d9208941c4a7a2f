//! `#[derive(Choice)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error, Result};

use crate::docs::description;

pub fn expand(input: &DeriveInput) -> Result<TokenStream> {
    let choice = &input.ident;
    let variants = match &input.data {
        Data::Enum(data) if data.variants.iter().all(|variant| variant.fields.is_empty()) => &data.variants,
        _ => return Err(Error::new_spanned(choice, "a choice is an enum without fields")),
    };
    let idents: Vec<_> = variants.iter().map(|variant| &variant.ident).collect();
    let names: Vec<_> = idents.iter().map(|ident| snake_case(&ident.to_string())).collect();
    let descriptions = variants.iter().map(|variant| description(&variant.attrs, &variant.ident));
    let descriptions = descriptions.collect::<Result<Vec<_>>>()?;

    Ok(quote! {
        const _: () = {
            use ::mote_plugin_api::{Param, Result, Value, __private, abi};

            impl From<#choice> for Value {
                fn from(choice: #choice) -> Self {
                    match choice { #(#choice::#idents => #names.into(),)* }
                }
            }

            impl Param for #choice {
                type Default = Self;

                fn info() -> abi::ParamInfo {
                    let choices = vec![#(abi::ChoiceInfo { name: #names.into(), description: #descriptions.into() }),*];
                    abi::ParamInfo { choices: choices.into(), ..abi::ParamInfo::of_type("choice") }
                }

                fn default_value(default: Self) -> Value {
                    default.into()
                }

                fn from_value(value: &Value) -> Result<Self> {
                    __private::choose(value, &[#((#names, Self::#idents)),*])
                }
            }
        };
    })
}

fn snake_case(camel_case: &str) -> String {
    let mut name = String::new();
    for letter in camel_case.chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.extend(letter.to_lowercase());
    }
    name
}
