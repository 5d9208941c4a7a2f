//! Closures that cross the boundary. Every call between host and plugin goes through one, so this
//! is the one place that erases types, and the one place that stops panics.
#![expect(unsafe_code, reason = "a closure crosses the boundary as an untyped pointer")]

use std::ffi::c_void;
use std::marker::PhantomData;

use abi_stable::std_types::RResult;

use super::{Error, Result, StableAbi};
use crate::guard::{guard, report};

/// An owned value of a type that only its maker knows.
#[repr(C)]
#[derive(StableAbi)]
pub struct Object {
    data: *mut c_void,
    destroy: unsafe extern "C" fn(*mut c_void),
}

// SAFETY: `new` takes only values that are `Send` and `Sync`.
unsafe impl Send for Object {}
// SAFETY: as above.
unsafe impl Sync for Object {}

impl Object {
    #[doc(hidden)]
    pub fn new<T: Send + Sync + 'static>(value: T) -> Self {
        unsafe extern "C" fn destroy<T>(data: *mut c_void) {
            // SAFETY: `data` came from `Box::<T>::into_raw` below, and `drop` passes it once.
            let value = unsafe { Box::from_raw(data.cast::<T>()) };
            let dropped = guard(|| {
                drop(value);
                Ok(())
            });
            if let Err(error) = dropped {
                report(error);
            }
        }
        Self { data: Box::into_raw(Box::new(value)).cast(), destroy: destroy::<T> }
    }

    #[doc(hidden)]
    pub fn as_ptr(&self) -> *const c_void {
        self.data
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        // SAFETY: `new` paired `destroy` with `data`, which is not used again.
        unsafe { (self.destroy)(self.data) }
    }
}

/// Declares an ABI-stable closure type, with a safe `new` and a safe `call`.
///
/// A panic inside the closure reaches the caller as an [`Error`](crate::Error). Outside this crate,
/// using the macro needs a dependency on `abi_stable`.
#[macro_export]
macro_rules! abi_closure {
    ($(#[$doc:meta])* $vis:vis fn $name:ident($($argument:ident: $type:ty),* $(,)?) -> $output:ty;) => {
        $(#[$doc])*
        #[repr(C)]
        #[derive($crate::abi::StableAbi)]
        $vis struct $name {
            state: $crate::abi::Object,
            invoke: unsafe extern "C" fn(*const ::std::ffi::c_void, $($type),*)
                -> $crate::__private::abi_stable::std_types::RResult<$output, $crate::Error>,
        }

        #[allow(unsafe_code, reason = "restores the type that `new` erased")]
        impl $name {
            /// Wraps a closure.
            $vis fn new<F>(closure: F) -> Self
            where
                F: Fn($($type),*) -> $crate::Result<$output> + Send + Sync + 'static,
            {
                unsafe extern "C" fn invoke<F: Fn($($type),*) -> $crate::Result<$output>>(
                    state: *const ::std::ffi::c_void,
                    $($argument: $type),*
                ) -> $crate::__private::abi_stable::std_types::RResult<$output, $crate::Error> {
                    // SAFETY: `call` passes the `F` that `new` stored beside this function.
                    let closure = unsafe { &*state.cast::<F>() };
                    $crate::__private::guard(|| closure($($argument),*)).into()
                }
                Self { state: $crate::abi::Object::new(closure), invoke: invoke::<F> }
            }

            /// Calls the closure.
            $vis fn call(&self, $($argument: $type),*) -> $crate::Result<$output> {
                // SAFETY: the fields are private, and `new` made them for each other.
                unsafe { (self.invoke)(self.state.as_ptr(), $($argument),*) }.into_result()
            }
        }
    };
}

/// A callback that is borrowed for one call, to be called on the same thread. A panic in it comes back as an error.
#[doc(alias = "Callback")]
#[repr(C)]
#[derive(StableAbi)]
pub struct Body<'a> {
    state: *mut c_void,
    invoke: unsafe extern "C" fn(*mut c_void) -> RResult<(), Error>,
    borrow: PhantomData<&'a mut ()>,
}

impl<'a> Body<'a> {
    /// Borrows a closure.
    pub fn new<F: FnMut()>(closure: &'a mut F) -> Self {
        unsafe extern "C" fn invoke<F: FnMut()>(state: *mut c_void) -> RResult<(), Error> {
            // SAFETY: `call` passes the `F` that `new` has borrowed for as long as the body lives.
            let closure = unsafe { &mut *state.cast::<F>() };
            guard(|| {
                closure();
                Ok(())
            })
            .into()
        }
        Self { state: std::ptr::from_mut(closure).cast(), invoke: invoke::<F>, borrow: PhantomData }
    }

    /// Calls the closure.
    pub fn call(self) -> Result<()> {
        // SAFETY: the fields are private, and `new` made them for each other.
        unsafe { (self.invoke)(self.state) }.into_result()
    }
}
