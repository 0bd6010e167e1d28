//! Landmarks: the places that have names. They are found a district at a time. In the wilds a district is a massif,
//! whose landmarks come with its trails. Elsewhere it is a square, which `world/landmark_search.rs` searches.
//!
//! A name is a word that suits the kind, in one of four forms. Districts are coloured in a pattern that repeats, and
//! each colour draws on its own share of every list. So no word comes back within a period of the pattern. The form
//! changes with each period, so a whole name comes back no nearer than two. Changing a list renames places that players
//! know.

use crate::math::hash;
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};
use std::fmt;

/// Anyone this many metres from a landmark's approach has arrived.
const ARRIVAL: f64 = 22.0;

/// In the order in which they earn room on a crowded map.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum LandmarkKind {
    Summit,
    Pass,
    Waterfall,
    Lake,
    CaveMouth,
    Lookout,
    Hut,
    GiantTree,
}

pub const LANDMARK_KINDS: usize = LandmarkKind::GiantTree as usize + 1;

impl LandmarkKind {
    pub const ALL: [Self; LANDMARK_KINDS] = {
        use LandmarkKind::*;
        [Summit, Pass, Waterfall, Lake, CaveMouth, Lookout, Hut, GiantTree]
    };

    /// As `farwood landmarks` prints it.
    pub fn key(self) -> &'static str {
        ["summit", "pass", "waterfall", "lake", "cave_mouth", "lookout", "hut", "giant_tree"][self as usize]
    }

    /// How many times as far as to a hut it is worth walking.
    pub fn appeal(self) -> f64 {
        [12.5, 5.0, 4.0, 4.0, 4.0, 1.0, 1.0, 1.0][self as usize]
    }

    /// As a player reads it.
    pub fn label(self) -> &'static str {
        ["Summit", "Pass", "Waterfall", "Lake", "Cave", "Lookout", "Hut", "Giant tree"][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Landmark {
    pub kind: LandmarkKind,
    pub name: Name,
    /// The top of a summit, the foot of a fall, the middle of a lake's surface.
    pub at: DVec3,
    /// Where a visitor stands. If it has a trail, that is a vertex of the trails' graph.
    pub approach: DVec2,
    /// In metres: of a lake, and 0 for the rest.
    pub radius: f64,
}

impl Landmark {
    /// What a save knows it by.
    pub fn key(&self) -> [i32; 2] {
        self.at.xz().floor().as_ivec2().to_array()
    }

    /// Metres by which some feet are short of having arrived.
    pub fn shortfall(&self, feet: DVec3) -> f64 {
        let in_plan = feet.xz().distance(self.approach).min(feet.xz().distance(self.at.xz()) - self.radius);
        in_plan.max((feet.y - self.at.y).abs() - ARRIVAL) - ARRIVAL
    }
}

/// A distance as a signpost gives it: to 10 m under a kilometre, and then to 100 m.
pub fn distance_text(metres: f64) -> impl std::fmt::Display {
    std::fmt::from_fn(move |out| match metres {
        ..50.0 => write!(out, "{} m", metres.round()),
        ..995.0 => write!(out, "{} m", (metres / 10.0).round() * 10.0),
        _ => write!(out, "{} km", (metres / 100.0).round() / 10.0),
    })
}

/// The species of a giant tree.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Giant {
    Oak,
    Beech,
    Spruce,
    Larch,
}

/// In a form, `#` stands for the word and `$` for a tree's species.
struct Lexicon {
    /// In districts. There are as many colours as its square.
    period: i32,
    forms: [&'static str; 4],
    words: &'static str,
}

/// In the order of `LandmarkKind`.
const LEXICONS: [Lexicon; LANDMARK_KINDS] = [
    Lexicon {
        period: 4,
        forms: ["# Peak", "# Horn", "Mount #", "# Fell"],
        words: "Storm Eagle Raven Thunder Frost Iron Winter Silver Dawn Hawk Wolf Ghost Flint Glass Ember Crow Grey \
            Spindle Anvil Talon Ptarmigan Chough Sleet Hoar Aurora Ibex Quartz Gable Comet Tempest Sentinel \
            Rime",
    },
    Lexicon {
        period: 3,
        forms: ["# Pass", "# Gap", "# Saddle", "# Col"],
        words: "Drover Windy Pedlar Pilgrim Shepherd Whistling Goat Smuggler Mule Swallow Lonely Echo Salt Tinker \
            Gale Farewell Weary Crooked Herder Misty Packhorse Narrow Wayfarer Bellwether Hare Threshold Homeward \
            Courier Halfway Stirrup Bridle Lantern Toll Wool Cobbler Rambler Satchel Wagon Boot Clog Fleece \
            Heifer Journeyman Milestone Outlaw Parson Pony Poacher Reeve Rover Stile Vagabond Whinny Yoke",
    },
    Lexicon {
        period: 3,
        forms: ["# Falls", "# Cascade", "# Spout", "# Force"],
        words: "Veil Ribbon Roaring Dipper Milk Rainbow Thread Tumbling Harp Lace Foam Singing Ladder Horsetail \
            Pearl Drum Plume Wagtail Spinning Kettle Tinsel Laughing Skein Mill Feather Leaping Gossamer Tassel \
            Fiddler Churn Braid Sparkling Bobbin Cymbal Shawl Tress",
    },
    Lexicon {
        period: 3,
        forms: ["# Lake", "# Water", "Lake #", "Loch #"],
        words: "Otter Heron Mirror Swan Willow Reed Trout Still Moon Lily Loon Teal Sapphire Pike Grebe Dragonfly \
            Sedge Tranquil Minnow Crane Opal Kingfisher Drowsy Beaver Indigo Rush Mallard Newt Pewter Osprey \
            Char Jade Alder Bittern Coot Dabchick Eider Frog Gadwall Glimmer Goldeneye Grayling Iris Lapwing Mayfly \
            Merganser Midge Mussel Perch Pintail Placid Redshank Ripple Roach Rudd Sallow Sandpiper Shingle Smew \
            Snipe Stickleback Tadpole Tench Turquoise Vole Wigeon Whooper Azure Beryl Cress Dimple Elver",
    },
    Lexicon {
        period: 2,
        forms: ["# Cave", "# Cavern", "# Grotto", "# Hole"],
        words: "Bat Hollow Goblin Murmur Dripping Badger Crystal Shadow Bear Candle Toad Sighing Hermit Cinder \
            Yawning Spider Onyx Whisper Troll Dusk Salamander Rumble Inky Mole Glowworm Chalk Gloom Hidden \
            Dragon Cobalt Sunless Geode Agate Moth Cellar Soot Slate Garnet Burrow Cricket Tallow Basalt Velvet \
            Buried Limpet Amethyst Sleeper Jet Mica Fossil Torch Gullet Riddle Secret Umber Vault Warren Tunnel \
            Ochre Pitch Lurking Marble Nook Obsidian",
    },
    Lexicon {
        period: 2,
        forms: ["# Lookout", "# Tower", "# Watch", "# Perch"],
        words: "Kestrel Buzzard Kite Merlin Falcon Lark Swift Jackdaw Rook Goshawk Harrier Curlew Plover Pipit \
            Linnet Siskin Sunrise Sunset Noon Evening Morning Starlight Twilight Daybreak Ranger Warden Forester \
            Scout Surveyor Stargazer Dreamer Wanderer Breezy Lofty Bright Clear Fair Long Wide Open Sky Horizon \
            Compass Banner Pennant Signal Spyglass Weathervane Magpie Jay Nutcracker Crossbill Redwing Fieldfare \
            Bunting Martin Zephyr Solstice Harvest Midsummer Meteor Polestar Halo Vesper",
    },
    Lexicon {
        period: 2,
        forms: ["# Hut", "# Cabin", "# Lodge", "# Bothy"],
        words: "Bramble Clover Juniper Sorrel Thistle Heather Foxglove Primrose Bluebell Yarrow Campion Gentian \
            Harebell Tansy Burdock Comfrey Woodcutter Cooper Weaver Beekeeper Charcoal Potter Carter Tanner Wren \
            Robin Finch Dormouse Hedgehog Squirrel Marten Stoat Honey Barley Apple Chestnut Hazel Damson \
            Bilberry Rosehip Snug Mossy Humble Quiet Welcome Patchwork Woodsmoke Teapot Nettle Fennel Thyme Sage \
            Cowslip Violet Poppy Bracken Acorn Pinecone Toadstool Walnut Kindling Hearth Slipper Porridge",
    },
    Lexicon {
        period: 2,
        forms: ["# $", "The # $", "Old # $", "Great # $"],
        words: "King Queen Duke Abbot Bishop Baron Knight Squire Elder Grandfather Grandmother Uncle Widow Maiden \
            Judge Captain Owl Woodpecker Cuckoo Nightjar Stag Boar Lynx Fox Wishing Meeting Trysting Parting \
            Council Wedding Story Boundary Patient Solemn Gentle Mighty Noble Hoary Gnarled Stately Copper Amber \
            Golden Russet Emerald Bronze Ivory Scarlet Pillar Steeple Mast Crown Sceptre Throne Cathedral \
            Parasol Druid Minstrel Wizard Piper Archer Poet Scholar Friar Century Memory Promise Blessing \
            Slumber Vigil Wisdom Plenty Ivy Lichen Mistletoe Fern Resin Sap Burl Bough Doe Fawn Roe Hind \
            Nuthatch Treecreeper Thrush Dove Empress Regent Herald Steward Matron Patriarch Ancestor Titan",
    },
];

/// A summit below the treeline. It has as many words as a peak, and the same period.
const HILL: Lexicon = Lexicon {
    period: 4,
    forms: ["# Hill", "# Knoll", "# Down", "# Top"],
    words: "Beacon Barrow Holly Rowan Gorse Broom Maypole Haystack Sugarloaf Beehive Brock Coney Partridge Pheasant \
        Woodcock Yew Hawthorn Sloe Crab Elm Linden Maple Shearing Fallow Lammas Midday Pudding Bonnet Thimble Cowbell \
        Windmill Dewpond",
};
/// A lake whose radius is under `LARGEST_TARN` metres.
const TARN: Lexicon =
    Lexicon { forms: ["# Tarn", "# Pool", "# Mere", "# Pond"], ..LEXICONS[LandmarkKind::Lake as usize] };
const LARGEST_TARN: f64 = 100.0;

impl Lexicon {
    fn of(kind: LandmarkKind, is_minor: bool) -> &'static Self {
        match kind {
            LandmarkKind::Summit if is_minor => &HILL,
            LandmarkKind::Lake if is_minor => &TARN,
            _ => &LEXICONS[kind as usize],
        }
    }

    fn colors(&self) -> u32 {
        self.period.pow(2) as u32
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Name {
    pub kind: LandmarkKind,
    /// Whether it is a hill or a tarn.
    is_minor: bool,
    word: u8,
    form: u8,
    pub species: Giant,
}

impl Name {
    /// All of it as one number, for a save.
    pub fn code(self) -> u32 {
        u32::from_le_bytes([self.word, self.form + 4 * u8::from(self.is_minor), self.species as u8, self.kind as u8])
    }

    pub fn from_code(code: u32) -> Self {
        let [word, form, species, kind] = code.to_le_bytes();
        let species = [Giant::Oak, Giant::Beech, Giant::Spruce, Giant::Larch][usize::from(species % 4)];
        let kind = LandmarkKind::ALL[usize::from(kind) % LANDMARK_KINDS];
        Self { kind, is_minor: form >= 4, word, form: form % 4, species }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Lexicon { forms, words, .. } = Lexicon::of(self.kind, self.is_minor);
        forms[usize::from(self.form)].chars().try_for_each(|letter| match letter {
            '#' => out.write_str(words.split(' ').nth(self.word.into()).unwrap_or_default()),
            '$' => write!(out, "{:?}", self.species),
            _ => write!(out, "{letter}"),
        })
    }
}

/// Gives out the names of one district.
pub struct Namer {
    seed: u32,
    district: IVec2,
    /// In metres.
    treeline: f64,
    /// For each kind: how many words the district has, and how many it has used.
    shares: [u32; LANDMARK_KINDS],
    given: [u32; LANDMARK_KINDS],
}

impl Namer {
    pub fn new(seed: u32, district: IVec2, treeline: f64) -> Self {
        let shares = LEXICONS.map(|lexicon| lexicon.words.split(' ').count() as u32 / lexicon.colors());
        Self { seed, district, treeline, shares, given: [0; _] }
    }

    pub fn has_name_for(&self, kind: LandmarkKind) -> bool {
        self.given[kind as usize] < self.shares[kind as usize]
    }

    /// A name that the district has not used, while there is one. Its `altitude` and a lake's `radius` are metres.
    pub fn next(&mut self, kind: LandmarkKind, altitude: f64, radius: f64) -> Option<Name> {
        if !self.has_name_for(kind) {
            return None;
        }
        let is_minor = if kind == LandmarkKind::Summit { altitude < self.treeline } else { radius < LARGEST_TARN };
        let lexicon = Lexicon::of(kind, is_minor);
        let color_of = |at: IVec2, period: i32| (at.x.rem_euclid(period) + period * at.y.rem_euclid(period)) as u32;
        let first = hash(self.seed ^ kind as u32, self.district.x, self.district.y) >> 8;
        let place = (first + self.given[kind as usize]) % self.shares[kind as usize];
        self.given[kind as usize] += 1;
        let shuffle = hash(self.seed, place as i32, kind as i32) >> 8;
        let word = lexicon.colors() * place + (color_of(self.district, lexicon.period) + shuffle) % lexicon.colors();
        let repeat = self.district.div_euclid(IVec2::splat(lexicon.period));
        // The word shifts the form too, or all of a region's names would have the same.
        let form = (color_of(repeat, 2) + word + shuffle / 16) % 4;
        Some(Name { kind, is_minor, word: word as u8, form: form as u8, species: Giant::Oak })
    }
}
