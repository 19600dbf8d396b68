//! Tells clap the values of a library enum, for help and completions, while the library does the parsing.

use std::ffi::OsStr;
use std::fmt::Display;
use std::str::FromStr;

use clap::builder::{PossibleValue, TypedValueParser};

use crate::Error;

#[derive(Clone)]
pub(super) struct Choice<T: 'static>(pub(super) &'static [T]);

impl<T: FromStr<Err = Error> + Display + Clone + Send + Sync> TypedValueParser for Choice<T> {
    type Value = T;

    fn parse_ref(&self, command: &clap::Command, arg: Option<&clap::Arg>, value: &OsStr) -> Result<T, clap::Error> {
        T::from_str.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(|value| PossibleValue::new(&*value.to_string().leak()))))
    }
}
