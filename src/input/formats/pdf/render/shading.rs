//! Gradients, as a colour for each place on the page.

use hayro_interpret::encode::EncodedShadingPattern;
use hayro_interpret::kurbo::{self, Affine, Rect, Shape};
use hayro_interpret::pattern::ShadingPattern;
use hayro_interpret::shading::ShadingType;

use super::DOTS_PER_MM;
use crate::geometry::Point;
use crate::raster::scanline::Rgba;

/// A mesh is held as samples: at most this many along a side, of that many bytes.
const MESH_SIDE: f64 = 512.0;
const SAMPLE_BYTES: f64 = 80.0;

pub(super) struct Shading {
    encoded: EncodedShadingPattern,
    from_paper: Affine,
}

impl Shading {
    /// Also gives the bytes that it holds.
    pub(super) fn new(pattern: &ShadingPattern) -> (Self, usize) {
        let corners: Vec<kurbo::Point> = match &*pattern.shading.shading_type {
            ShadingType::TriangleMesh { triangles, .. } => {
                triangles.iter().flat_map(|it| [it.p0.point, it.p1.point, it.p2.point]).collect()
            }
            ShadingType::CoonsPatchMesh { patches, .. } => patches.iter().flat_map(|it| it.control_points).collect(),
            ShadingType::TensorProductPatchMesh { patches, .. } => {
                patches.iter().flat_map(|it| it.control_points).collect()
            }
            _ => Vec::new(),
        };
        let around = corners.iter().map(|&at| pattern.matrix * at).map(|at| Rect::from_points(at, at));
        let around = around.reduce(|one, other| one.union(other)).unwrap_or_default();
        let scale = (MESH_SIDE / around.size().max_side()).min(1.0);
        let to_samples = Affine::scale(scale) * Affine::translate(-around.origin().to_vec2());
        let encoded = ShadingPattern { matrix: to_samples * pattern.matrix, ..pattern.clone() }.encode();
        let from_paper = encoded.base_transform * to_samples * Affine::scale(DOTS_PER_MM);
        (
            Self { encoded, from_paper },
            size_of::<Self>() + (Shape::area(&around) * scale * scale * SAMPLE_BYTES) as usize,
        )
    }

    pub(super) fn at(&self, on_paper: Point) -> Rgba {
        let shares = self.encoded.sample(self.from_paper * kurbo::Point::new(on_paper.x, on_paper.y));
        shares.map(|share| (share * 255.0 + 0.5) as u8)
    }
}
