//! The list of the algorithms.

use super::rules::{Rules, connectivity, finishing, transitions};
use crate::choice::choice;
use crate::warnings::Warnings;

/// A thinning algorithm. One that is *reconstructed* is printed incompletely in the surveys that runvec follows, and
/// may differ from its authors' own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Thinning {
    /// Hilditch 1969, sequential. Keeps the topology.
    #[default]
    Hilditch,
    /// The parallel algorithm that also goes by Hilditch's name.
    HilditchParallel,
    /// Zhang and Suen 1984.
    ZhangSuen,
    /// Lu and Wang 1986: Zhang-Suen that spares two-pixel diagonals.
    LuWang,
    /// Zhang and Wang 1988: one step with a wider window.
    ZhangWang,
    /// Kwon, Gi and Kang 2001: Lu-Wang and a pass against staircases. Reconstructed.
    Kwon,
    /// Gramblička and Vaský 2016: Kwon, as reconstructed, and four passes against corners.
    GramblickaVasky,
    /// Guo and Hall 1989. Keeps the topology.
    GuoHall,
    /// Stentiford and Mortimer 1983. Keeps the topology.
    Stentiford,
    /// Datta and Parui 1994. Keeps the topology. Reconstructed.
    DattaParui,
    /// Tellache, Sid-Ahmed and Abaza 1993: Zhang-Suen in four steps.
    Arabic,
    /// Aparajeya and Sanyal 2011. Keeps the topology.
    AparajeyaSanyal,
    /// Abdulla, Saleh and Morad 1988: Zhang-Suen and two passes over pairs of pixels. Reconstructed.
    Abdulla,
    /// Wang, Hui and Fleming 1986: Lu-Wang and a pass against staircases. Reconstructed.
    WangHuiFleming,
    /// Mandalia, Pandya and Sudhakar 1992: Lu-Wang and a pass against corners. Reconstructed.
    Mandalia,
    /// Won and Son 1995. Keeps the topology. Reconstructed.
    Wpta4,
    /// Eight templates in turn, after Devi 2006. Keeps the topology. Reconstructed.
    Matching,
}

choice!(
    Thinning,
    "thinning algorithm",
    Hilditch = "hilditch",
    HilditchParallel = "hilditch-parallel",
    ZhangSuen = "zhang-suen",
    LuWang = "lu-wang",
    ZhangWang = "zhang-wang",
    Kwon = "kwon",
    GramblickaVasky = "gramblicka-vasky",
    GuoHall = "guo-hall",
    Stentiford = "stentiford",
    DattaParui = "datta-parui",
    Arabic = "arabic",
    AparajeyaSanyal = "aparajeya-sanyal",
    Abdulla = "abdulla",
    WangHuiFleming = "wang-hui-fleming",
    Mandalia = "mandalia",
    Wpta4 = "wpta4",
    Matching = "matching",
);

impl Thinning {
    /// Whether a whole dot or stroke can vanish. The others keep every component and every hole.
    pub fn can_erase_ink(self) -> bool {
        use Thinning::*;
        !matches!(self, Hilditch | GuoHall | Stentiford | DattaParui | AparajeyaSanyal | Wpta4 | Matching)
    }

    pub(crate) fn warn_of_defects(self, warnings: &Warnings) {
        let lost: &str = match self {
            _ if !self.can_erase_ink() => return,
            Self::HilditchParallel | Self::ZhangSuen | Self::ZhangWang | Self::Arabic | Self::Abdulla => {
                "small dots and whole strokes at 45 degrees"
            }
            Self::WangHuiFleming => "small dots and the joints of forks",
            _ => "small dots",
        };
        warnings.add(format!("{self} can erase {lost}; --thinning {} keeps them", Self::default()));
    }

    #[cfg(feature = "cli")]
    pub(crate) fn is_reconstructed(self) -> bool {
        use Thinning::*;
        matches!(self, Kwon | GramblickaVasky | DattaParui | Abdulla | WangHuiFleming | Mandalia | Wpta4 | Matching)
    }

    pub(super) fn rules(self) -> Rules {
        match self {
            Self::Hilditch => connectivity::hilditch(),
            Self::HilditchParallel => transitions::hilditch_parallel(),
            Self::ZhangSuen => transitions::zhang_suen(),
            Self::LuWang => transitions::lu_wang(),
            Self::ZhangWang => transitions::zhang_wang(),
            Self::Kwon => finishing::kwon(),
            Self::GramblickaVasky => finishing::gramblicka_vasky(),
            Self::GuoHall => connectivity::guo_hall(),
            Self::Stentiford => connectivity::stentiford(),
            Self::DattaParui => connectivity::datta_parui(),
            Self::Arabic => transitions::arabic(),
            Self::AparajeyaSanyal => connectivity::aparajeya_sanyal(),
            Self::Abdulla => finishing::abdulla(),
            Self::WangHuiFleming => finishing::wang_hui_fleming(),
            Self::Mandalia => finishing::mandalia(),
            Self::Wpta4 => connectivity::wpta4(),
            Self::Matching => connectivity::matching(),
        }
    }
}
