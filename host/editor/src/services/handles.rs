//! The `Handles` table.

use mote_plugin_api::abi::editor::{HandlesTable, Project, ShowHandle, TowardEye};
use mote_plugin_api::{Error, Result};

use super::with_call;
use crate::viewport::Eye;

pub fn table() -> HandlesTable {
    HandlesTable {
        handle: ShowHandle::new(|handle| {
            eye().and_then(|_| {
                with_call(|call| Ok(call.shared.rig.borrow_mut().show(call.tool, handle).into()))
            })
        }),
        project: Project::new(|mut points| {
            let eye = eye()?;
            points.iter_mut().for_each(|point| *point = eye.project((*point).into()).into());
            Ok(points)
        }),
        toward_eye: TowardEye::new(|&point| Ok(eye()?.toward(point.into()).into())),
    }
}

fn eye() -> Result<Eye> {
    with_call(|call| {
        call.shared.rig.borrow().eye.ok_or_else(|| Error::invalid_input("handles are only in the viewport"))
    })
}
