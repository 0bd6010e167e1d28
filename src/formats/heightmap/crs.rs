//! Georeferencing: where a map's samples lie in its coordinate reference system (CRS), and what its units are in
//! metres. Nothing is reprojected. A map is small enough to take the scale that holds at its middle.

use glam::{DMat2, DVec2};

/// In metres.
const UTM_FALSE_NORTHING: f64 = 1e7;
pub const FOOT: f64 = 0.3048;
pub const US_FOOT: f64 = 1200.0 / 3937.0;
/// WGS 84's equatorial radius, and the square of its eccentricity.
pub const EARTH_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_2: f64 = 0.006_694_38;
/// With no CRS, a cell no larger than this is in degrees, if its place could be a longitude and latitude.
const LARGEST_IN_DEGREES: f64 = 0.09;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Crs {
    /// Degrees of longitude and latitude, on a body of this radius in metres.
    Geographic {
        radius: f64,
    },
    /// A projection that is true to scale, such as UTM or a state plane, with the metres in its unit.
    Plane {
        unit: f64,
    },
    /// Mercator stretches with latitude. The web's form treats the Earth as a sphere.
    WebMercator,
    Mercator {
        scale_at_equator: f64,
        false_northing: f64,
    },
}

pub const METRES: Crs = Crs::Plane { unit: 1.0 };
pub const DEGREES: Crs = Crs::Geographic { radius: EARTH_RADIUS };

/// What a file or its sidecars say of their CRS.
#[derive(Clone, Copy, Default)]
pub struct Declared {
    pub crs: Option<Crs>,
    /// The metres in the unit of height.
    pub height_unit: Option<f64>,
    /// The EPSG code of a UTM zone that it names.
    pub code: Option<u16>,
    /// Whether its angles are seconds of arc.
    pub in_seconds: bool,
}

#[derive(Clone, Copy)]
pub struct Georeference {
    pub crs: Crs,
    /// The map's middle, east and north, and the steps between its columns and its rows. All are in the CRS's unit.
    pub middle: [f64; 2],
    pub step: [f64; 2],
    /// Its EPSG code, if it gives one. It tells one UTM zone from the next.
    pub code: Option<u16>,
    /// `middle` serves for scale and for joining, and may be half a sample out. This is exact, if the file says.
    pub exact_middle: Option<[f64; 2]>,
}

impl Crs {
    /// All the Earth's ellipsoids are taken as WGS 84's, and any other body as a sphere.
    pub fn geographic(radius: Option<f64>) -> Self {
        radius
            .filter(|radius| (radius / EARTH_RADIUS - 1.0).abs() > 0.005)
            .map_or(DEGREES, |radius| Self::Geographic { radius })
    }

    /// The Mercator that is true to scale at a latitude.
    pub fn mercator(true_at: f64, false_northing: f64) -> Self {
        Self::Mercator { scale_at_equator: parallel_radius(true_at.to_radians()), false_northing }
    }

    /// For a file that names no CRS.
    pub fn guess([east, north]: [f64; 2], step: f64, notes: &mut Vec<String>) -> Self {
        let in_degrees = step <= LARGEST_IN_DEGREES && east.abs() <= 360.0 && north.abs() <= 90.0;
        let unit = if in_degrees { "degrees" } else { "metres" };
        notes.push(format!("its cell size is taken as {unit} (the terrain's \"extent\" overrides this)"));
        if in_degrees { DEGREES } else { METRES }
    }
}

/// The radius of the circle of a latitude, as a share of the equator's.
fn parallel_radius(radians: f64) -> f64 {
    libm::cos(radians) / (1.0 - ECCENTRICITY_2 * libm::sin(radians).powi(2)).sqrt()
}

impl Georeference {
    /// Metres between columns and between rows.
    pub fn spacing(&self) -> [f64; 2] {
        let [east, south] = self.step;
        let [_, north] = self.middle;
        match self.crs {
            Crs::Geographic { radius } if radius != EARTH_RADIUS => {
                [east * libm::cos(north.to_radians()), south].map(|degrees| degrees.to_radians() * radius)
            }
            Crs::Geographic { .. } => {
                let cos = |times: f64| libm::cos(times * north.to_radians());
                [east * (111_412.84 * cos(1.0) - 93.5 * cos(3.0)), south * (111_132.92 - 559.82 * cos(2.0))]
            }
            Crs::Plane { unit } => self.step.map(|step| step * unit),
            Crs::WebMercator => self.step.map(|step| step / libm::cosh(north / EARTH_RADIUS)),
            Crs::Mercator { scale_at_equator, false_northing } => {
                // The conformal latitude, and the first term of the series from it to the true one.
                let conformal = libm::atan(libm::sinh((north - false_northing) / scale_at_equator / EARTH_RADIUS));
                let latitude = conformal + ECCENTRICITY_2 / 2.0 * libm::sin(2.0 * conformal);
                self.step.map(|step| step * parallel_radius(latitude) / scale_at_equator)
            }
        }
    }

    /// Its zone, and whether that is the southern one, on WGS 84 or a datum within two metres of it.
    fn utm_zone(&self) -> Option<(u8, bool)> {
        let code =
            self.code.filter(|code| matches!(code, 25828..=25838 | 26901..=26923 | 32601..=32660 | 32701..=32760))?;
        (self.crs == METRES).then_some(((code % 100) as u8, code > 32700))
    }

    /// The columns and rows from the middle to a latitude and longitude, if the projection is known.
    pub fn project(&self, [latitude, longitude]: [f64; 2]) -> Option<[f64; 2]> {
        let middle = self.exact_middle?;
        let [east, north] = match self.crs {
            Crs::Geographic { .. } => [middle[0] + half_turn(longitude - middle[0]), latitude],
            Crs::WebMercator => {
                [longitude.to_radians(), libm::asinh(libm::tan(latitude.to_radians()))].map(|v| v * EARTH_RADIUS)
            }
            _ => {
                let (zone, is_south) = self.utm_zone()?;
                let (north, east, _) = utm::to_utm_wgs84(latitude, longitude, zone);
                // It takes the hemisphere from the point, but a map may reach over the equator.
                [east, north + UTM_FALSE_NORTHING * (f64::from(is_south) - f64::from(latitude <= 0.0))]
            }
        };
        Some([(east - middle[0]) / self.step[0], (middle[1] - north) / self.step[1]])
    }

    /// The inverse of `project`, by Newton's method.
    pub fn unproject(&self, cell: [f64; 2]) -> Option<[f64; 2]> {
        /// In degrees.
        const NUDGE: f64 = 1e-5;
        let [east, north] = self.exact_middle?;
        let mut degrees = DVec2::from(match (self.crs, self.utm_zone()) {
            (Crs::Geographic { .. }, _) => [north, east],
            (_, Some((zone, _))) => [0.0, 6.0 * f64::from(zone) - 183.0],
            _ => [0.0; 2],
        });
        for _ in 0..12 {
            let [here, northward, eastward] = [DVec2::ZERO, DVec2::X, DVec2::Y]
                .map(|way| self.project((degrees + NUDGE * way).into()).map(DVec2::from));
            let jacobian = DMat2::from_cols(northward? - here?, eastward? - here?) * NUDGE.recip();
            degrees += jacobian.inverse() * (DVec2::from(cell) - here?);
            degrees.x = degrees.x.clamp(-89.9999, 89.9999);
        }
        Some([degrees.x, half_turn(degrees.y)]).filter(|_| degrees.is_finite())
    }
}

/// The same longitude, within 180 degrees of 0.
pub fn half_turn(degrees: f64) -> f64 {
    degrees - 360.0 * (degrees / 360.0).round()
}

fn utm_code(zone: u8, is_south: bool) -> u16 {
    u16::from(zone) + if is_south { 32700 } else { 32600 }
}

/// The word after a key that begins a line.
pub fn value_of<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let mut lines = text.lines().map(str::split_whitespace);
    lines.find_map(|mut words| words.next().filter(|&first| first == key).and(words.next()))
}

/// The metres in a unit of length, as people and programs spell it.
pub fn unit_named(name: &str) -> Option<f64> {
    let letters = name.to_ascii_lowercase().replace(|c: char| !c.is_ascii_alphabetic(), "");
    match letters.replace("feet", "ft").replace("foot", "ft").replace("meter", "metre").trim_end_matches('s') {
        "m" | "metre" => Some(1.0),
        "ft" | "intlft" | "ftintl" | "internationalft" | "ftinternational" => Some(FOOT),
        "usft" | "ftu" | "ussurveyft" | "surveyft" | "ftsurveyu" => Some(US_FOOT),
        "mm" | "millimetre" => Some(0.001),
        "cm" | "centimetre" => Some(0.01),
        "dm" | "decimetre" => Some(0.1),
        "km" | "kilometre" => Some(1000.0),
        _ => None,
    }
}

impl Declared {
    /// Reads ArcInfo's old `.prj`, which is a key and a value on each line.
    pub fn from_arcinfo(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let word = |key: &str| value_of(&text, key);
        // Its feet are the US survey's, and a number is the units in a metre.
        let unit = |key: &str| match word(key)? {
            "feet" => Some(US_FOOT),
            name => unit_named(name).or(name.parse().ok().map(f64::recip)),
        };
        let projection = word("projection")?;
        let crs = if projection == "geographic" { DEGREES } else { Crs::Plane { unit: unit("units").unwrap_or(1.0) } };
        let is_modern_utm = projection == "utm" && matches!(word("datum"), Some("wgs84" | "nad83"));
        let zone = word("zone").and_then(|zone| zone.parse::<i8>().ok()).filter(|_| is_modern_utm);
        let is_shifted = word("yshift").and_then(|shift| shift.parse().ok()) == Some(UTM_FALSE_NORTHING);
        let code = zone.map(|zone| utm_code(zone.unsigned_abs(), zone < 0 || is_shifted));
        Some(Self { crs: Some(crs), height_unit: unit("zunits"), code, in_seconds: word("units") == Some("ds") })
    }

    /// Reads well-known text (WKT), in OGC's form or ESRI's, from wherever it stands in `text`.
    pub fn from_wkt(text: &str) -> Self {
        let text = text.to_ascii_lowercase().replace(' ', "_");
        let vertical = ["vertcs[", "vert_cs[", "vertcrs["].iter().find_map(|key| text.find(key));
        let (plane, height) = text.split_at(vertical.unwrap_or(text.len()));
        // The number that follows a name, as in UNIT["Meter",1.0].
        let number_at = |rest: &str| rest.split([',', ']']).nth(1)?.trim_matches(['_', '\n']).parse::<f64>().ok();
        let last_unit = |part: &str| number_at(part.rsplit_once("unit[")?.1);
        let parameter = |name: &str| number_at(plane.split_once(&format!("parameter[\"{name}"))?.1);
        let is_web = ["auxiliary_sphere", "pseudo-mercator", "pseudo_mercator", "web_mercator"];
        let crs = if is_web.iter().any(|name| plane.contains(name)) {
            Some(Crs::WebMercator)
        } else if plane.contains("projection[\"mercator") || plane.contains("method[\"mercator") {
            let false_northing = parameter("false_northing").unwrap_or(0.0);
            Some(match parameter("scale_factor") {
                Some(scale_at_equator) => Crs::Mercator { scale_at_equator, false_northing },
                None => Crs::mercator(parameter("standard_parallel_1").unwrap_or(0.0), false_northing),
            })
        } else if plane.contains("projcs[") || plane.contains("projcrs[") {
            last_unit(plane).map(|unit| Crs::Plane { unit })
        } else {
            let figure =
                ["spheroid[\"", "ellipsoid[\""].iter().find_map(|key| plane.split_once(key)?.1.split_once('"'));
            let radius = figure.and_then(|(_, rest)| number_at(rest));
            ["geogcs[", "geogcrs[", "geodcrs["].iter().any(|key| plane.contains(key)).then(|| Crs::geographic(radius))
        };
        // As in "WGS 84 / UTM zone 32N".
        let code = plane.split_once("utm_zone_").and_then(|(datum, rest)| {
            let (zone, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
            let is_modern = ["84", "83", "89", "gda"].iter().any(|name| datum.contains(name));
            Some(utm_code(zone.parse().ok().filter(|_| is_modern)?, rest.starts_with('s')))
        });
        Self { crs, height_unit: last_unit(height), code, in_seconds: false }
    }

    /// The metres in a unit of height. Surveys that measure the ground in feet measure its height in them too.
    pub fn height_unit(&self, notes: &mut Vec<String>) -> f64 {
        match (self.height_unit, self.crs) {
            (Some(unit), _) => unit,
            (None, Some(Crs::Plane { unit })) if (unit - FOOT).abs() < 1e-4 => {
                notes.push("its heights are taken as feet, like its CRS (\"amplitude\": 3.28084 undoes this)".into());
                unit
            }
            _ => 1.0,
        }
    }
}
