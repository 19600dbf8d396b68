//! Converts one scan into its files.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::progress::{Progress, Rows};
use super::{Config, wildcards};
use crate::cli::files::{keep_apart, open_input, with_suffix};
use crate::error::{Error, Result};
use crate::geometry::Doubt;
use crate::input::Pages;
use crate::output::file::{OutputFile, is_standard};
use crate::output::preview::Preview;
use crate::pipeline::{Watcher, convert_watched};
use crate::place::Raster;
use crate::{Accepts, Ink, Input, Options, Shape, Sheet, Sink, Summary};

#[derive(Debug)]
pub(super) struct Job {
    pub(super) input: PathBuf,
    pub(super) output: PathBuf,
    /// In place of the page in the options.
    pub(super) page: Option<u32>,
    /// The input, where it cannot be opened again.
    pub(super) piped: Option<Arc<Pages>>,
}

pub(super) struct Converted {
    pub(super) summary: Summary,
    pub(super) took: Duration,
}

impl Job {
    pub(super) fn new(input: PathBuf, output: PathBuf) -> Self {
        Self { input, output, page: None, piped: None }
    }

    /// One job for each page, with its number after the output's name.
    pub(super) fn for_each_page(&self, salvage: bool) -> Result<Vec<Self>> {
        let pages = Arc::new(self.open()?.into_pages(salvage)?);
        let (digits, piped) = (pages.count.to_string().len(), (!self.input.is_file()).then_some(&pages));
        let of_page = |page: u32| {
            let output = with_suffix(&self.output, &format!("{page:0digits$}"));
            Self { input: self.input.clone(), output, page: Some(page), piped: piped.cloned() }
        };
        Ok((1..=pages.count).map(of_page).collect())
    }

    fn open(&self) -> Result<Input> {
        match &self.piped {
            Some(pages) => Ok(pages.input()),
            None => open_input(&self.input).map_err(|error| wildcards::explain(&self.input, error)),
        }
    }

    /// The input, and the page if it is one of several.
    pub(super) fn name(&self) -> String {
        self.page.map_or(self.input.display().to_string(), |page| format!("{}, page {page}", self.input.display()))
    }

    /// An output is only ever there in full, so its presence is proof enough.
    pub(super) fn is_done(&self) -> bool {
        !is_standard(&self.output) && self.output.is_file() && self.input.exists()
    }

    pub(super) fn run(&self, config: &Config<'_>, progress: &Progress) -> Result<Box<Converted>> {
        let started = Instant::now();
        self.check_paths(config)?;
        let input = self.open()?.called_by_page(self.page);
        let name = input.name().to_owned();
        let summary =
            self.write(input, config, progress.rows(config.prints_progress)).map_err(|error| error.in_file(name))?;
        Ok(Box::new(Converted { summary, took: started.elapsed() }))
    }

    fn check_paths(&self, config: &Config<'_>) -> Result<()> {
        for output in [Some(self.output.as_path()), config.preview].into_iter().flatten() {
            keep_apart(output, &self.input)?;
            config.sidecars.iter().try_for_each(|sidecar| keep_apart(output, sidecar))?;
        }
        match config.preview {
            Some(preview) if preview == self.output => Err(Error::usage("the preview needs a name of its own")),
            Some(preview) => keep_apart(preview, &self.output),
            None => Ok(()),
        }
    }

    fn write(&self, input: Input, config: &Config<'_>, rows: Rows<'_>) -> Result<Summary> {
        let mut file = OutputFile::create(&self.output)?;
        let preview = config.preview.map(start_preview).transpose()?;
        let summary = {
            let mut sink = Tee { writer: config.format.writer(&mut file)?, preview: preview.as_ref() };
            let options = Options { page: self.page.or(config.options.page), ..config.options.clone() };
            convert_watched(input, &options, &mut sink, &mut Follower { rows, preview: preview.as_ref() })?
        };
        // Both are whole before either takes its name.
        let page = preview.map(|page| page.into_inner().finish(&summary.warnings)).transpose()?;
        file.commit()?;
        page.map_or(Ok(()), OutputFile::commit)?;
        Ok(summary)
    }
}

fn start_preview(path: &Path) -> Result<RefCell<Preview<OutputFile>>> {
    Ok(RefCell::new(Preview::new(OutputFile::create(path)?)?))
}

/// Gives the shapes to the preview as well.
struct Tee<'a> {
    writer: Box<dyn Sink + 'a>,
    preview: Option<&'a RefCell<Preview<OutputFile>>>,
}

impl Sink for Tee<'_> {
    fn accepts(&self) -> Accepts {
        self.writer.accepts()
    }

    fn begin(&mut self, sheet: &Sheet) -> io::Result<()> {
        self.preview.inspect(|preview| preview.borrow_mut().set_sheet(sheet));
        self.writer.begin(sheet)
    }

    fn ink(&mut self, ink: &Ink) -> io::Result<()> {
        self.writer.ink(ink)
    }

    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        self.preview.map_or(Ok(()), |preview| preview.borrow_mut().shape(shape))?;
        self.writer.shape(shape)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }

    fn finish(&mut self) -> io::Result<()> {
        self.writer.finish()
    }
}

/// Gives the scanned rows to the progress bar and the preview, and the doubts to the preview.
struct Follower<'a> {
    rows: Rows<'a>,
    preview: Option<&'a RefCell<Preview<OutputFile>>>,
}

impl Watcher for Follower<'_> {
    fn begin(&mut self, raster: &Raster, passes: u32) {
        self.rows.expect(raster.height.saturating_mul(passes));
        self.preview.inspect(|preview| preview.borrow_mut().set_width(raster.width));
    }

    fn advance(&mut self, rows: u32) {
        self.rows.advance(rows);
    }

    fn wants_rows(&self) -> bool {
        self.preview.is_some()
    }

    fn row(&mut self, changes: &[u32]) -> io::Result<()> {
        self.preview.map_or(Ok(()), |preview| preview.borrow_mut().row(changes))
    }

    fn doubt(&mut self, doubt: &Doubt) -> io::Result<()> {
        self.preview.map_or(Ok(()), |preview| preview.borrow_mut().doubt(doubt))
    }
}
