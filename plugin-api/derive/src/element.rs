//! `#[derive(Element)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error, Field, Ident, Result, Type};

pub fn expand<'a>(input: &'a DeriveInput) -> Result<TokenStream> {
    let unsupported = || Error::new_spanned(&input.ident, "an element is a struct with named fields");
    let Data::Struct(data) = &input.data else { return Err(unsupported()) };
    let named = |field: &'a Field| Some((field.ident.as_ref()?, &field.ty));
    let fields = data.fields.iter().map(named).collect::<Option<Vec<_>>>().ok_or_else(unsupported)?;
    Ok(implement(&input.ident, &input.ident.to_string(), &fields))
}

/// Lays the fields' words end to end, so that the whole struct can be read from columns.
pub fn implement(owner: &Ident, name: &str, fields: &[(&Ident, &Type)]) -> TokenStream {
    let (fields, types): (Vec<_>, Vec<_>) = fields.iter().copied().unzip();
    quote! {
        impl ::mote_plugin_api::Element for #owner {
            const TYPE: &'static str = #name;
            type Words = [u32; 0 #(+ <#types as ::mote_plugin_api::Element>::CHANNELS)*];

            #[inline(always)]
            fn to_words(self) -> Self::Words {
                let mut words = [0; _];
                let mut writer = ::mote_plugin_api::__private::Writer(&mut words);
                #(writer.field(self.#fields);)*
                words
            }

            #[inline(always)]
            fn from_words(words: Self::Words) -> Self {
                let mut reader = ::mote_plugin_api::__private::Reader(&words);
                Self { #(#fields: reader.field()),* }
            }
        }
    }
}
