//! Runs a recognition network: a picture of one string in, the odds of each character at each step out.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use rten::{Dimension, Model, ModelOptions, RunOptions, ThreadPool, ValueView, op_registry};

use super::crop::{Picture, Style};
use super::decode::Alphabet;
use crate::error::{Error, Result};

/// Made by `training/train.py`.
static OWN: &[u8] = include_bytes!("recognizer.onnx");
/// The largest file that is taken for a model, in bytes. PP-OCR's for servers have 90 MB.
const LARGEST: u64 = 512 << 20;

pub(crate) struct Recognizer {
    model: Model,
    /// One thread, so that the result does not depend on the machine's cores.
    threads: Arc<ThreadPool>,
    pub(super) style: Style,
    pub(super) alphabet: Alphabet,
}

impl fmt::Debug for Recognizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recognizer").field("style", &self.style).finish_non_exhaustive()
    }
}

/// With the operators of PP-OCR's recognizers alone, which keeps megabytes of others out of the program.
fn loader() -> ModelOptions {
    ModelOptions::with_ops(op_registry!(
        Add,
        AveragePool,
        BatchNormalization,
        Cast,
        Clip,
        Concat,
        Conv,
        Div,
        Erf,
        Flatten,
        GlobalAveragePool,
        HardSigmoid,
        HardSwish,
        Identity,
        LayerNormalization,
        MatMul,
        MaxPool,
        Mul,
        Pow,
        ReduceMean,
        Relu,
        Reshape,
        Shape,
        Sigmoid,
        Slice,
        Softmax,
        Sqrt,
        Squeeze,
        Sub,
        Transpose,
        Unsqueeze
    ))
}

impl Recognizer {
    /// Our own, unless a file is named.
    pub(crate) fn load(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else { return Self::of(loader().load_static_slice(OWN)).map_err(Error::bad_file) };
        let named = |cause: String| Error::usage(format!("--text-model {}: {cause}", path.display()));
        let is_plausible = std::fs::metadata(path).map(|file| file.is_file() && file.len() <= LARGEST);
        if !is_plausible.map_err(|error| named(error.to_string()))? {
            return Err(named(format!("this is no file of up to {} MB", LARGEST >> 20)));
        }
        let bytes = std::fs::read(path).map_err(|error| named(error.to_string()))?;
        let loaded =
            catch_unwind(AssertUnwindSafe(|| Self::of(loader().load(bytes)))).unwrap_or(Err("it cannot be run".into()));
        loaded.map_err(|cause| named(format!("this is no PP-OCR recognition model in ONNX: {cause}")))
    }

    fn of(model: Result<Model, rten::LoadError>) -> Result<Self, String> {
        let model = model.map_err(|error| error.to_string())?;
        let style = match model.input_shape(0).as_deref() {
            Some([_, Dimension::Fixed(1), _, _]) => Style::OWN,
            Some([_, _, Dimension::Fixed(rows @ 16..=128), _]) => Style::paddle(*rows),
            Some([_, _, _, _]) => Style::paddle(Style::PADDLE_ROWS),
            _ => return Err("it takes no picture".into()),
        };
        let characters =
            model.metadata().get("character").ok_or("it has no list of its characters, as rapidocr's models do")?;
        let alphabet = Alphabet::new(characters);
        let recognizer = Self { model, threads: Arc::new(ThreadPool::with_num_threads(1)), style, alphabet };
        recognizer.run(&Picture { columns: 4 * style.rows, levels: vec![0.0; 4 * style.rows * style.rows] })?;
        Ok(recognizer)
    }

    /// The odds of each class of the alphabet, step after step.
    pub(super) fn run(&self, picture: &Picture) -> Result<Vec<f32>, String> {
        let (levels, channels) = match self.style.is_own {
            true => (picture.levels.clone(), 1),
            false => (picture.levels.iter().map(|ink| 1.0 - 2.0 * ink).collect::<Vec<f32>>().repeat(3), 3),
        };
        let input = ValueView::from_shape([1, channels, self.style.rows, picture.columns], &levels[..])
            .map_err(|it| it.to_string())?;
        let options = RunOptions::default().with_thread_pool(Some(Arc::clone(&self.threads)));
        let output = self.model.run_one(input.into(), Some(options)).map_err(|error| error.to_string())?;
        match output.into_shape_vec::<f32, 3>() {
            Ok(([1, _, classes], odds)) if classes == self.alphabet.len() => Ok(odds),
            _ => Err("what it gives does not match its list of characters".into()),
        }
    }
}
