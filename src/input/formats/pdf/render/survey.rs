//! Looks over all that a page refers to before the interpreter does, which unpacks each stream whole and sets no limit.

use std::io::{self, Read};

use hayro_syntax::object::{Dict, MaybeRef, Name, Object, Stream};
use rustc_hash::FxHashSet;

use super::Subject;
use crate::error::Result;
use crate::limits;

/// Keys that lead to other pages, or to nothing that is drawn.
const ASIDE: [&str; 10] = ["Parent", "P", "Dest", "A", "AA", "Metadata", "PieceInfo", "FS", "OC", "3DD"];
/// A buffer that grows by doubling, and is then copied, takes this many times its length.
const GROWTH: u64 = 3;
pub(super) const WHAT: &str = "the drawing on this page";

pub(super) struct Survey {
    /// Whether a transfer function may change the levels of an image.
    pub(super) has_transfer: bool,
}

pub(super) fn page(subject: &Subject<'_>) -> Result<Survey> {
    let (page, mut survey) = (subject.page, Survey { has_transfer: false });
    let own = page.resources();
    let lists = [&own.ext_g_states, &own.fonts, &own.color_spaces, &own.x_objects, &own.patterns, &own.shadings];
    let mut waiting = Vec::from_iter(lists.map(|list| MaybeRef::NotRef(Object::Dict(list.clone()))));
    waiting.extend(["Contents", "Annots"].into_iter().filter_map(|key| page.raw().get_raw(key)));
    let (mut seen, mut bytes) = (FxHashSet::default(), 0);
    while let Some(next) = waiting.pop() {
        let object = match next {
            MaybeRef::NotRef(object) => Some(object),
            MaybeRef::Ref(id) => seen.insert(id).then(|| page.xref().get(id.into())).flatten(),
        };
        let dict: Dict<'_> = match object {
            Some(Object::Array(items)) => {
                waiting.extend(items.raw_iter().filter(|item| !matches!(item, MaybeRef::NotRef(Object::Number(_)))));
                continue;
            }
            Some(Object::Stream(stream)) => {
                bytes += unpacked_len(&stream, subject, (limits::MAX_PAGE_BYTES / GROWTH + 1).saturating_sub(bytes));
                stream.dict().clone()
            }
            Some(Object::Dict(dict)) => dict,
            _ => continue,
        };
        let is_function = |key: &&str| dict.contains_key(key) && dict.get::<Name<'_>>(key).is_none();
        // That of a soft mask, which has a group, bears on no image.
        survey.has_transfer |= ["TR", "TR2"].iter().any(is_function) && !dict.contains_key("G");
        waiting.extend(dict.entries().filter(|(key, _)| !ASIDE.contains(&key.as_str())).map(|(_, value)| value));
    }
    limits::whole_page(GROWTH * bytes, WHAT)?;
    Ok(survey)
}

/// At most `most`. Images are measured when they are met, and a damaged stream may never be used.
fn unpacked_len(stream: &Stream<'_>, subject: &Subject<'_>, most: u64) -> u64 {
    if stream.dict().get::<Name<'_>>("Subtype").as_deref() == Some(b"Image") {
        return 0;
    }
    subject.document.encoded(stream, false).map_or(0, |encoded| {
        let mut reader = encoded.reader().take(most);
        let _ = io::copy(&mut reader, &mut io::sink());
        most - reader.limit()
    })
}
