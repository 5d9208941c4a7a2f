//! What the Hub tells its subscribers.

use std::sync::{Arc, Mutex, PoisonError};

use crossbeam_channel::{Receiver, Sender};
use mote_plugin_api::LogLevel;

use crate::PluginReport;

/// Something that happened in the Hub.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum HubEvent {
    /// A scan has begun, in which each new or changed plugin is asked for its factories.
    RegisterYourFactoriesNow,
    /// A plugin's factories are available.
    PluginLoaded(PluginReport),
    /// A file was refused. If an earlier version of it was loaded, that one stays.
    PluginRefused(PluginReport),
    /// A plugin's factories are gone. What they made keeps working.
    PluginRemoved(PluginReport),
    /// The scan is over, and the factories stay as they are until the next.
    RegistrationClosed,
    /// A plugin has logged a message.
    #[non_exhaustive]
    Log {
        /// The plugin's name.
        plugin: String,
        /// How serious the message is.
        level: LogLevel,
        /// The message.
        message: String,
    },
}

#[derive(Clone, Default)]
pub(crate) struct Subscribers(Arc<Mutex<Vec<Sender<HubEvent>>>>);

impl Subscribers {
    pub fn subscribe(&self) -> Receiver<HubEvent> {
        let (sender, receiver) = crossbeam_channel::unbounded();
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(sender);
        receiver
    }

    pub fn send(&self, event: &HubEvent) {
        let mut senders = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        senders.retain(|sender| sender.send(event.clone()).is_ok());
    }

    /// Ends every subscription. Plugins, which log through a clone of this, outlive the Hub.
    pub fn disconnect(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }
}
