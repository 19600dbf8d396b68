//! Tells clap the values of a library enum, for help and completions, while the library does the parsing.

use std::ffi::OsStr;
use std::marker::PhantomData;

use clap::builder::{PossibleValue, TypedValueParser};

use crate::choice::Choice;

#[derive(Clone)]
pub(super) struct Values<T>(PhantomData<T>);

pub(super) fn values<T>() -> Values<T> {
    Values(PhantomData)
}

impl<T: Choice + Send + Sync> TypedValueParser for Values<T> {
    type Value = T;

    fn parse_ref(&self, command: &clap::Command, arg: Option<&clap::Arg>, value: &OsStr) -> Result<T, clap::Error> {
        T::from_name.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(T::ALL.iter().map(|value| PossibleValue::new(value.names()[0]))))
    }
}
