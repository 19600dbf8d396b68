//! The reference system that the GeoTIFF keys give (OGC 19-008): a code, a code in another unit, or one of the file's own.

use super::wkt;
use crate::geometry::{Crs, GeoTags};

const MODEL_TYPE: u16 = 1024;
const GEOGRAPHIC: u16 = 2;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const DATUM: u16 = 2050;
const MERIDIAN: u16 = 2051;
const ANGULAR_UNIT: u16 = 2054;
const ELLIPSOID: u16 = 2056;
const SEMI_MAJOR: u16 = 2057;
const SEMI_MINOR: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const MERIDIAN_LONGITUDE: u16 = 2061;
const TO_WGS_84: u16 = 2062;
const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
/// Codes from here on are not EPSG's.
const USER_DEFINED: u16 = 32767;
/// The tag that holds the keys' real numbers.
const REALS: u16 = 34736;

const METRE: &str = r#"UNIT["metre",1,AUTHORITY["EPSG","9001"]]"#;
const DEGREE: &str = r#"UNIT["degree",0.0174532925199433]"#;

/// A parameter's name in well-known text, and the keys that writers put it under, the proper one first.
type Parameter = (&'static str, &'static [u16]);

const LATITUDES: &[u16] = &[3081, 3085, 3089];
const LONGITUDES: &[u16] = &[3080, 3084, 3088];
const LATITUDE: Parameter = ("latitude_of_origin", LATITUDES);
const LONGITUDE: Parameter = ("central_meridian", LONGITUDES);
const CENTRE: [Parameter; 2] = [("latitude_of_center", LATITUDES), ("longitude_of_center", LONGITUDES)];
const SCALE: Parameter = ("scale_factor", &[3092, 3093]);
const PARALLEL: Parameter = ("standard_parallel_1", &[3078]);
const SECOND_PARALLEL: Parameter = ("standard_parallel_2", &[3079]);
const OBLIQUE: &[Parameter] =
    &[CENTRE[0], CENTRE[1], ("azimuth", &[3094]), ("rectified_grid_angle", &[3096, 3094]), SCALE];
const FALSE_ORIGIN: [Parameter; 2] = [("false_easting", &[3082, 3090, 3086]), ("false_northing", &[3083, 3091, 3087])];

/// Each method's code, its name and its parameters.
const METHODS: &[(u16, &str, &[Parameter])] = &[
    (1, "Transverse_Mercator", &[LATITUDE, LONGITUDE, SCALE]),
    (3, "Hotine_Oblique_Mercator", OBLIQUE),
    (4, "Laborde_Oblique_Mercator", &[CENTRE[0], CENTRE[1], ("azimuth", &[3094]), SCALE]),
    (7, "Mercator_1SP", &[LATITUDE, LONGITUDE, SCALE]),
    (8, "Lambert_Conformal_Conic_2SP", &[LATITUDE, LONGITUDE, PARALLEL, SECOND_PARALLEL]),
    (9, "Lambert_Conformal_Conic_1SP", &[LATITUDE, LONGITUDE, SCALE]),
    (10, "Lambert_Azimuthal_Equal_Area", &CENTRE),
    (11, "Albers_Conic_Equal_Area", &[CENTRE[0], CENTRE[1], PARALLEL, SECOND_PARALLEL]),
    (12, "Azimuthal_Equidistant", &CENTRE),
    (13, "Equidistant_Conic", &[CENTRE[0], CENTRE[1], PARALLEL, SECOND_PARALLEL]),
    (14, "Stereographic", &[LATITUDE, LONGITUDE, SCALE]),
    (15, "Polar_Stereographic", &[LATITUDE, ("central_meridian", &[3095, 3080, 3084, 3088]), SCALE]),
    (16, "Oblique_Stereographic", &[LATITUDE, LONGITUDE, SCALE]),
    (17, "Equirectangular", &[LATITUDE, LONGITUDE, PARALLEL]),
    (18, "Cassini_Soldner", &[LATITUDE, LONGITUDE]),
    (19, "Gnomonic", &[LATITUDE, LONGITUDE]),
    (20, "Miller_Cylindrical", &CENTRE),
    (21, "Orthographic", &[LATITUDE, LONGITUDE]),
    (22, "Polyconic", &[LATITUDE, LONGITUDE]),
    (23, "Robinson", &[CENTRE[1]]),
    (24, "Sinusoidal", &[CENTRE[1]]),
    (25, "VanDerGrinten", &[LONGITUDE]),
    (26, "New_Zealand_Map_Grid", &[LATITUDE, LONGITUDE]),
    (27, "Transverse_Mercator_South_Orientated", &[LATITUDE, LONGITUDE, SCALE]),
    (28, "Cylindrical_Equal_Area", &[PARALLEL, LONGITUDE]),
    (9815, "Hotine_Oblique_Mercator_Azimuth_Center", OBLIQUE),
];
/// Mercator's projection, where it is given by a parallel instead of a scale.
const MERCATOR_BY_PARALLEL: (&str, &[Parameter]) = ("Mercator_2SP", &[PARALLEL, LONGITUDE]);

#[derive(Clone, Copy)]
pub(super) struct Keys<'a>(pub(super) &'a GeoTags);

impl<'a> Keys<'a> {
    /// Where the key's value is, how many there are, and the value or the index of the first.
    fn entry(self, id: u16) -> Option<[u16; 3]> {
        let entries = self.0.key_directory.as_chunks().0.iter().skip(1);
        entries.copied().find_map(|[own, tag, count, value]| (own == id).then_some([tag, count, value]))
    }

    pub(super) fn whole(self, id: u16) -> Option<u16> {
        self.entry(id).and_then(|[tag, _, value]| (tag == 0 && value != 0).then_some(value))
    }

    fn code(self, id: u16) -> Option<u16> {
        self.whole(id).filter(|&code| code < USER_DEFINED)
    }

    fn reals(self, id: u16) -> Option<&'a [f64]> {
        let [REALS, count, first] = self.entry(id)? else { return None };
        self.0.reals.get(first.into()..)?.get(..count.into()).filter(|reals| reals.iter().all(|real| real.is_finite()))
    }

    fn real(self, id: u16) -> Option<f64> {
        self.reals(id)?.first().copied()
    }

    /// Whether the file says anything of a reference system.
    pub(super) fn names_system(self) -> bool {
        [MODEL_TYPE, GEOGRAPHIC_SYSTEM, PROJECTED_SYSTEM].into_iter().any(|id| self.whole(id).is_some())
    }

    /// `None` if they give none, or one that cannot be put into words.
    pub(super) fn system(self) -> Option<Crs> {
        // A projection of the file's own still names the geographic system that it is based on.
        let is_projected =
            self.whole(MODEL_TYPE).is_some_and(|model| model != GEOGRAPHIC) || self.whole(PROJECTED_SYSTEM).is_some();
        let own = |wkt: String| Crs { epsg: None, wkt: Some(wkt) };
        match self.code(if is_projected { PROJECTED_SYSTEM } else { GEOGRAPHIC_SYSTEM }).map(u32::from) {
            Some(code) if is_projected => {
                let in_unit = || wkt::in_unit(&wkt::definition(code)?, &self.linear_unit()?);
                Some(in_unit().map_or(Crs::from_epsg(code), own))
            }
            Some(code) => Some(Crs::from_epsg(code)),
            None => self.cited().or_else(|| if is_projected { self.projected() } else { self.geographic() }.map(own)),
        }
    }

    /// ESRI's programs and GDAL put what the keys cannot say into a citation.
    fn cited(self) -> Option<Crs> {
        let cited = self.0.text.split_once("ESRI PE String = ")?.1;
        let keyword = ["PROJCS", "GEOGCS"].into_iter().find(|keyword| cited.starts_with(keyword))?;
        Some(wkt::from_wkt(&cited[wkt::nodes(cited, keyword).next()?]))
    }

    fn linear_unit(self) -> Option<String> {
        match self.whole(LINEAR_UNIT)? {
            9001 => Some(METRE.to_owned()),
            USER_DEFINED.. => {
                self.real(LINEAR_UNIT_SIZE).filter(|&size| size > 0.0).map(|size| format!("UNIT[\"unnamed\",{size}]"))
            }
            code => wkt::part("UNIT", code),
        }
    }

    fn geographic(self) -> Option<String> {
        if let Some(code) = self.code(GEOGRAPHIC_SYSTEM) {
            return wkt::definition(code.into());
        }
        let known = |keyword: &str, id: u16| wkt::part(keyword, self.code(id)?);
        let datum = known("DATUM", DATUM).or_else(|| {
            let ellipsoid = known("SPHEROID", ELLIPSOID).or_else(|| {
                let major = self.real(SEMI_MAJOR)?;
                let by_axes =
                    || self.real(SEMI_MINOR).filter(|&minor| minor < major).map(|minor| major / (major - minor));
                let inverse = self.real(INVERSE_FLATTENING).or_else(by_axes).unwrap_or(0.0);
                Some(format!("SPHEROID[\"unnamed\",{major},{inverse}]"))
            })?;
            let shift: Vec<String> = self.reals(TO_WGS_84).unwrap_or_default().iter().map(f64::to_string).collect();
            let shift =
                if matches!(shift.len(), 3 | 7) { format!(",TOWGS84[{}]", shift.join(",")) } else { String::new() };
            Some(format!("DATUM[\"unnamed\",{ellipsoid}{shift}]"))
        })?;
        let unit = known("UNIT", ANGULAR_UNIT).unwrap_or(DEGREE.to_owned());
        let meridian = known("PRIMEM", MERIDIAN).unwrap_or_else(|| match self.real(MERIDIAN_LONGITUDE) {
            None | Some(0.0) => "PRIMEM[\"Greenwich\",0]".to_owned(),
            Some(longitude) => format!("PRIMEM[\"unnamed\",{}]", longitude * degrees_in(&unit)),
        });
        Some(format!("GEOGCS[\"unnamed\",{datum},{meridian},{unit}]"))
    }

    fn projected(self) -> Option<String> {
        let (base, unit) = (self.geographic()?, self.linear_unit().unwrap_or(METRE.to_owned()));
        let projection = match self.code(PROJECTION) {
            Some(code @ (16001..=16060 | 16101..=16160)) => {
                // The zones of UTM, north and south, have the same numbers on WGS 84.
                let zone = wkt::definition(u32::from(code) + 16600)?;
                let zone = wkt::in_unit(&zone, &unit).unwrap_or(zone);
                zone[zone.find("PROJECTION[")?..wkt::nodes(&zone, "UNIT").last()?.start].to_owned()
            }
            _ => self.projection(degrees_in(&base))?,
        };
        let name = projection.split('"').nth(1)?.replace('_', " ");
        Some(format!("PROJCS[\"{name}\",{base},{projection}{unit}]"))
    }

    /// The method and its parameters. The keys' angles are degrees, of which the text's unit has `degrees`.
    fn projection(self, degrees: f64) -> Option<String> {
        let (name, parameters) = match self.whole(METHOD)? {
            7 if self.real(PARALLEL.1[0]).is_some() => MERCATOR_BY_PARALLEL,
            code => METHODS.iter().find(|method| method.0 == code).map(|method| (method.1, method.2))?,
        };
        let mut text = format!("PROJECTION[\"{name}\"],");
        for &(name, ids) in parameters.iter().chain(&FALSE_ORIGIN) {
            let value = match ids.iter().find_map(|&id| self.real(id)) {
                value if name == SCALE.0 => value.unwrap_or(1.0),
                value if name.starts_with("false_") => value.unwrap_or(0.0),
                angle => angle.unwrap_or(0.0) / degrees,
            };
            text += &format!("PARAMETER[\"{name}\",{value}],");
        }
        Some(text)
    }
}

/// The degrees in the last unit that the text names.
fn degrees_in(text: &str) -> f64 {
    let radians = wkt::nodes(text, "UNIT").last().and_then(|unit| wkt::value(&text[unit]));
    radians.map_or(1.0, |radians| (radians.to_degrees() * 1e12).round() / 1e12)
}
