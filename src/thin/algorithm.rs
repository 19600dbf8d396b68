//! The list of the algorithms.

use std::{fmt, str::FromStr};

use super::rules::{Rules, connectivity, finishing, transitions};
use crate::error::Error;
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

impl Thinning {
    pub(crate) const ALL: [Self; 17] = [
        Self::Hilditch,
        Self::HilditchParallel,
        Self::ZhangSuen,
        Self::LuWang,
        Self::ZhangWang,
        Self::Kwon,
        Self::GramblickaVasky,
        Self::GuoHall,
        Self::Stentiford,
        Self::DattaParui,
        Self::Arabic,
        Self::AparajeyaSanyal,
        Self::Abdulla,
        Self::WangHuiFleming,
        Self::Mandalia,
        Self::Wpta4,
        Self::Matching,
    ];

    fn definition(self) -> (&'static str, fn() -> Rules) {
        match self {
            Self::Hilditch => ("hilditch", connectivity::hilditch),
            Self::HilditchParallel => ("hilditch-parallel", transitions::hilditch_parallel),
            Self::ZhangSuen => ("zhang-suen", transitions::zhang_suen),
            Self::LuWang => ("lu-wang", transitions::lu_wang),
            Self::ZhangWang => ("zhang-wang", transitions::zhang_wang),
            Self::Kwon => ("kwon", finishing::kwon),
            Self::GramblickaVasky => ("gramblicka-vasky", finishing::gramblicka_vasky),
            Self::GuoHall => ("guo-hall", connectivity::guo_hall),
            Self::Stentiford => ("stentiford", connectivity::stentiford),
            Self::DattaParui => ("datta-parui", connectivity::datta_parui),
            Self::Arabic => ("arabic", transitions::arabic),
            Self::AparajeyaSanyal => ("aparajeya-sanyal", connectivity::aparajeya_sanyal),
            Self::Abdulla => ("abdulla", finishing::abdulla),
            Self::WangHuiFleming => ("wang-hui-fleming", finishing::wang_hui_fleming),
            Self::Mandalia => ("mandalia", finishing::mandalia),
            Self::Wpta4 => ("wpta4", connectivity::wpta4),
            Self::Matching => ("matching", connectivity::matching),
        }
    }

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
        self.definition().1()
    }
}

impl fmt::Display for Thinning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.definition().0)
    }
}

impl FromStr for Thinning {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|algorithm| algorithm.definition().0.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: String = Self::ALL.map(|algorithm| algorithm.definition().0).join(", ");
            Error::usage(format!("unknown thinning algorithm '{name}'; choose from {names}"))
        })
    }
}
