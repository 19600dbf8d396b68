//! Scanlines in, rows of runs of ink out.

use super::pixels::{Scanline, swap_colors};
use super::{Header, Invert, ReadOptions};
use crate::error::{Error, Result};
use crate::warnings::Warnings;

pub(super) struct Binarizer<'a> {
    width: u32,
    inverted: bool,
    changes: Vec<u32>,
    emit: &'a mut dyn FnMut(&[u32]) -> Result<()>,
}

impl<'a> Binarizer<'a> {
    pub(super) fn new(
        header: &Header,
        options: &ReadOptions,
        _: &'a Warnings,
        emit: &'a mut dyn FnMut(&[u32]) -> Result<()>,
    ) -> Self {
        Self { width: header.width, inverted: options.invert == Invert::Yes, changes: Vec::new(), emit }
    }

    pub(super) fn push(&mut self, line: Scanline<'_>) -> Result<()> {
        match line {
            Scanline::Runs(changes) if self.inverted => {
                swap_colors(changes, self.width, &mut self.changes);
                (self.emit)(&self.changes)
            }
            Scanline::Runs(changes) => (self.emit)(changes),
            _ => Err(Error::unsupported("only black and white is read")),
        }
    }

    pub(super) fn push_blank(&mut self, count: u32) -> Result<()> {
        (0..count).try_for_each(|_| (self.emit)(&[]))
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        Ok(())
    }

    pub(super) fn warn_of_doubts(&self) {}

    pub(super) fn is_inverted(&self) -> bool {
        self.inverted
    }
}
