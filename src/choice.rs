//! Enums whose values have names, which the command line takes and the reports print.

use crate::error::{Error, Result};

pub(crate) trait Choice: Copy + 'static {
    /// What one of them is called in a message.
    const WHAT: &str;
    const ALL: &[Self];

    /// Its name, then any other spellings that are understood.
    fn names(self) -> &'static [&'static str];

    /// In either letter case. The error lists the names.
    fn from_name(text: &str) -> Result<Self> {
        let is_meant = |choice: &Self| choice.names().iter().any(|name| name.eq_ignore_ascii_case(text));
        Self::ALL.iter().copied().find(is_meant).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|choice| choice.names()[0]).collect();
            Error::usage(format!("unknown {} '{text}'; choose from {}", Self::WHAT, names.join(", ")))
        })
    }
}

/// Implements [`Choice`], `FromStr` and `Display` from a list of variants and their names.
macro_rules! choice {
    ($type:ident, $what:literal, $($variant:ident = $($name:literal)|+),+ $(,)?) => {
        impl $crate::choice::Choice for $type {
            const WHAT: &str = $what;
            const ALL: &[Self] = &[$(Self::$variant),+];

            fn names(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &[$($name),+],)+
                }
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(text: &str) -> std::result::Result<Self, $crate::Error> {
                $crate::choice::Choice::from_name(text)
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad($crate::choice::Choice::names(*self)[0])
            }
        }
    };
}

pub(crate) use choice;
