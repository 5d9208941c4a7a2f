//! The derive macros of `mote-plugin-api`. Use them through that crate.

mod choice;
mod docs;
mod element;
mod factory;
mod params;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input};

/// Makes a struct's fields the parameters of a factory. Doc comments become the descriptions.
///
/// `#[factory(KIND, name = "…", guid = "…")]` on the struct registers the factory. `KIND` names a
/// function in `mote_plugin_api::kinds`, such as `function` or `particle_feature`.
///
/// `#[param(…)]` on each field takes:
///
/// | key | meaning |
/// |---|---|
/// | `id = "SIZE"` | Four characters that stay when the field is renamed. Required. |
/// | `default = 1.0` | The value when it is left out. Without one, it must be given. |
/// | `min = 0`, `max = 180` | The range of each number in it. |
/// | `unit = "m/s"` | Shown beside it. |
/// | `flatten` | Alone, on a field that is `Params` itself: its parameters follow the struct's own. |
#[proc_macro_derive(Params, attributes(factory, param))]
pub fn derive_params(input: TokenStream) -> TokenStream {
    params::expand(&parse_macro_input!(input as DeriveInput))
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Makes a `Copy` enum without fields a parameter type. Files name its variants in snake case.
#[proc_macro_derive(Choice)]
pub fn derive_choice(input: TokenStream) -> TokenStream {
    choice::expand(&parse_macro_input!(input as DeriveInput))
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Lets a struct of elements be an attribute, with a column for each word of each field.
#[proc_macro_derive(Element)]
pub fn derive_element(input: TokenStream) -> TokenStream {
    element::expand(&parse_macro_input!(input)).unwrap_or_else(syn::Error::into_compile_error).into()
}
