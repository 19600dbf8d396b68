//! What the user should hear about a run that still succeeds.

use std::sync::{Arc, Mutex, PoisonError};

/// Collects one run's warnings for its summary, and logs each as it comes. Clones share the list.
#[derive(Debug, Clone, Default)]
pub(crate) struct Warnings {
    file: Arc<str>,
    list: Arc<Mutex<Vec<String>>>,
    is_silent: bool,
}

impl Warnings {
    pub(crate) fn about(file: &str) -> Self {
        Self { file: file.into(), ..Self::default() }
    }

    /// For a first look at a file, whose warnings the conversion will give.
    pub(crate) fn silent() -> Self {
        Self { is_silent: true, ..Self::default() }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn file(&self) -> &str {
        &self.file
    }

    /// Adds a warning, unless the same text is there already.
    pub(crate) fn add(&self, text: impl Into<String>) {
        let text: String = text.into();
        let mut list = self.list.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.is_silent && !list.contains(&text) {
            log::warn!("{}: {text}", self.file);
            list.push(text);
        }
    }

    pub(crate) fn to_vec(&self) -> Vec<String> {
        self.list.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
