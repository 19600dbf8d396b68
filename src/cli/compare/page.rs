//! The preview: one crop under each algorithm, side by side, in a page that needs nothing else.

use super::crop::Crop;
use super::trial::Trial;
use super::{Comparison, report};

const STYLE: &str = "
body { font: 15px system-ui, sans-serif; margin: 1.5em; color: #222; background: #fff }
main { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 384px), 1fr)); gap: 1em }
figure { margin: 0 }
main svg { display: block; width: 100%; outline: 1px solid #ccc; shape-rendering: crispEdges }
pre { overflow-x: auto; margin-top: 2em }
";

pub(super) fn html(comparison: &Comparison) -> String {
    let Some(ink) = &comparison.patch else { return String::new() };
    let Crop { x, y, width, height } = ink.crop;
    let figure = |Trial { algorithm, patch, .. }: &Trial| {
        let note: &str = if algorithm.is_reconstructed() { " (reconstructed)" } else { "" };
        let skeleton: &str = patch.as_ref().map_or("", |patch| &patch.path);
        format!(
            "<figure><figcaption><b>{algorithm}</b>{note}</figcaption><svg viewBox=\"0 0 {width} {height}\">\
             <use href=\"#ink\"/><path stroke=\"#b00\" d=\"{skeleton}\"/></svg></figure>\n"
        )
    };
    let figures: String = comparison.trials.iter().map(figure).collect();
    let name: String = comparison.name.replace('&', "&amp;").replace('<', "&lt;");
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>Thinning of {name}</title>\n<style>{STYLE}</style>\n<h1>Thinning of {name}</h1>\n\
         <p>The ink is grey and the skeleton red, in <code>--crop {x},{y},{width},{height}</code>. \
         The table at the end is for the whole sheet.</p>\n\
         <svg width=\"0\" height=\"0\"><defs><path id=\"ink\" stroke=\"#d4d4d4\" d=\"{path}\"/></defs></svg>\n\
         <main>\n{figures}</main>\n<pre>{table}</pre>\n</html>\n",
        path = ink.path,
        table = report::table(comparison),
    )
}
