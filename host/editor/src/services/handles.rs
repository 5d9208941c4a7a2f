//! The `Handles` table.

use mote_plugin_api::abi::editor::{HandlesTable, Project, ShowHandle, TowardEye};
use mote_plugin_api::{Error, Result};

use super::with_call;
use crate::gizmos::ViewCamera;

pub fn table() -> HandlesTable {
    HandlesTable {
        handle: ShowHandle::new(|handle| {
            view_camera().and_then(|_| {
                with_call(|call| Ok(call.shared.gizmos.borrow_mut().show(call.tool, handle).into()))
            })
        }),
        project: Project::new(|mut points| {
            let view_camera = view_camera()?;
            points.iter_mut().for_each(|point| *point = view_camera.project((*point).into()).into());
            Ok(points)
        }),
        toward_eye: TowardEye::new(|&point| Ok(view_camera()?.toward(point.into()).into())),
    }
}

fn view_camera() -> Result<ViewCamera> {
    with_call(|call| {
        call.shared
            .gizmos
            .borrow()
            .camera
            .ok_or_else(|| Error::invalid_input("handles are only in the viewport"))
    })
}
