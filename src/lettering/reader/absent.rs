//! What stands in for the recognizer in a build without the feature `text`.

use std::path::Path;

use super::crop::{Picture, Style};
use super::decode::Alphabet;
use crate::error::{Error, Result};

#[derive(Debug)]
pub(crate) struct Recognizer {
    pub(super) style: Style,
    pub(super) alphabet: Alphabet,
    never: std::convert::Infallible,
}

impl Recognizer {
    pub(crate) fn load(_path: Option<&Path>) -> Result<Self> {
        Err(Error::usage("this build cannot read text: it lacks the feature `text`"))
    }

    pub(super) fn run(&self, _picture: &Picture) -> Result<Vec<f32>, String> {
        match self.never {}
    }
}
