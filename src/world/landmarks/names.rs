//! Names for landmarks: a word that suits the kind, in one of four forms.
//!
//! Districts are coloured like a chessboard of four colours, and each colour draws on its own quarter of every list. So
//! no word is used twice in a district or its neighbours. The form changes every second district, so a whole name comes
//! back no nearer than four districts away. Changing a list renames places that players know.

use super::{LANDMARK_KINDS, LandmarkKind};
use crate::math::hash;
use crate::world::Kind;
use glam::IVec2;
use std::fmt;

/// In a form, `#` stands for the word and `$` for a tree's species. The words come in fours.
struct Lexicon {
    forms: [&'static str; 4],
    words: &'static str,
}

/// In the order of `LandmarkKind`.
const LEXICONS: [Lexicon; LANDMARK_KINDS] = [
    // Summit
    Lexicon {
        forms: ["# Peak", "# Horn", "Mount #", "# Fell"],
        words: "Storm Eagle Raven Thunder Frost Iron Winter Silver Dawn Hawk Wolf Ghost Flint Glass Ember Crow Grey \
            Spindle Anvil Lantern Ptarmigan Chough Sleet Hoar Aurora Ibex Quartz Gable Comet Tempest Sentinel \
            Rime",
    },
    // Pass
    Lexicon {
        forms: ["# Pass", "# Gap", "# Saddle", "# Col"],
        words: "Drover Windy Pedlar Pilgrim Shepherd Marmot Whistling Goat Smuggler Mule Swallow Lonely Echo Salt \
            Tinker Chamois Gale Farewell Weary Crooked Snowdrift Herder Misty Packhorse Narrow Wayfarer \
            Bellwether Cloud Hare Threshold Drift Homeward",
    },
    // Waterfall
    Lexicon {
        forms: ["# Falls", "# Cascade", "# Spout", "# Force"],
        words: "Veil Ribbon Roaring Dipper Milk Rainbow Thread Tumbling Harp Lace Foam Singing Ladder Horsetail \
            Pearl Drum Plume Wagtail Spinning Kettle Tinsel Laughing Skein Mill Feather Leaping Gossamer Tassel \
            Fiddler Churn Braid Sparkling",
    },
    // Lake
    Lexicon {
        forms: ["# Lake", "# Water", "Lake #", "Loch #"],
        words: "Otter Heron Mirror Swan Willow Reed Trout Still Moon Lily Loon Teal Sapphire Pike Grebe Dragonfly \
            Sedge Tranquil Minnow Crane Opal Kingfisher Drowsy Beaver Indigo Rush Mallard Newt Pewter Osprey \
            Char Jade",
    },
    // Cave mouth
    Lexicon {
        forms: ["# Cave", "# Cavern", "# Grotto", "# Hole"],
        words: "Bat Hollow Goblin Murmur Dripping Badger Crystal Shadow Bear Candle Toad Sighing Hermit Cinder \
            Yawning Spider Onyx Whisper Troll Dusk Salamander Rumble Inky Mole Glowworm Chalk Gloom Hidden \
            Dragon Cobalt Sunless Geode Agate Moth Cellar Soot Slate Garnet Burrow Cricket Tallow Basalt Velvet \
            Buried Limpet Amethyst Sleeper Jet Mica Fossil Torch Gullet Riddle Secret Umber Vault Warren Tunnel \
            Ochre Pitch Lurking Marble Nook Obsidian",
    },
    // Lookout
    Lexicon {
        forms: ["# Lookout", "# Tower", "# Watch", "# Perch"],
        words: "Kestrel Buzzard Kite Merlin Falcon Lark Swift Jackdaw Rook Goshawk Harrier Curlew Plover Pipit \
            Linnet Siskin Sunrise Sunset Noon Evening Morning Starlight Twilight Daybreak Ranger Warden Forester \
            Scout Surveyor Stargazer Dreamer Wanderer Breezy Lofty Bright Clear Fair Long Wide Open Sky Horizon \
            Compass Banner Pennant Signal Spyglass Weathervane Magpie Jay Nutcracker Crossbill Redwing Fieldfare \
            Bunting Martin Zephyr Solstice Harvest Midsummer Meteor Polestar Halo Vesper",
    },
    // Hut
    Lexicon {
        forms: ["# Hut", "# Cabin", "# Lodge", "# Bothy"],
        words: "Bramble Clover Juniper Sorrel Thistle Heather Foxglove Primrose Bluebell Yarrow Campion Gentian \
            Harebell Tansy Burdock Comfrey Woodcutter Cooper Weaver Beekeeper Charcoal Potter Carter Tanner Wren \
            Robin Finch Dormouse Hedgehog Squirrel Marten Stoat Honey Barley Apple Chestnut Hazel Damson \
            Bilberry Rosehip Snug Mossy Humble Quiet Welcome Patchwork Woodsmoke Teapot Nettle Fennel Thyme Sage \
            Cowslip Violet Poppy Bracken Acorn Pinecone Toadstool Walnut Kindling Hearth Slipper Porridge",
    },
    // Giant tree
    Lexicon {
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

/// The forms of a lake whose radius is under this many metres.
const TARN_FORMS: [&str; 4] = ["# Tarn", "# Pool", "# Mere", "# Pond"];
const LARGEST_TARN: f64 = 100.0;

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Name {
    kind: LandmarkKind,
    word: u8,
    form: u8,
    is_tarn: bool,
    pub species: Kind,
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Lexicon { forms, words } = &LEXICONS[self.kind as usize];
        let (initial, rest) = self.species.name().split_at(1);
        let forms = if self.is_tarn { &TARN_FORMS } else { forms };
        forms[usize::from(self.form)].chars().try_for_each(|letter| match letter {
            '#' => out.write_str(words.split(' ').nth(self.word.into()).unwrap_or_default()),
            '$' => write!(out, "{}{rest}", char::from(initial.as_bytes()[0].to_ascii_uppercase())),
            _ => write!(out, "{letter}"),
        })
    }
}

/// Gives out the names of one district.
pub struct Namer {
    seed: u32,
    district: IVec2,
    given: [u32; LANDMARK_KINDS],
}

impl Namer {
    pub fn new(seed: u32, district: IVec2) -> Self {
        Self { seed, district, given: [0; _] }
    }

    fn quarter(kind: LandmarkKind) -> u32 {
        LEXICONS[kind as usize].words.split(' ').count() as u32 / 4
    }

    pub fn has_name_for(&self, kind: LandmarkKind) -> bool {
        self.given[kind as usize] < Self::quarter(kind)
    }

    /// A name that the district has not used, while there is one. `radius` is a lake's, in metres.
    pub fn next(&mut self, kind: LandmarkKind, radius: f64) -> Option<Name> {
        if !self.has_name_for(kind) {
            return None;
        }
        let color_of = |at: IVec2| (at.x & 1) as u32 + 2 * (at.y & 1) as u32;
        let first = hash(self.seed ^ kind as u32, self.district.x, self.district.y) >> 8;
        let place = (first + self.given[kind as usize]) % Self::quarter(kind);
        self.given[kind as usize] += 1;
        let shuffle = hash(self.seed, place as i32, kind as i32) >> 8;
        Some(Name {
            kind,
            word: (4 * place + (color_of(self.district) + shuffle) % 4) as u8,
            form: ((color_of(self.district >> 1) + shuffle / 4) % 4) as u8,
            is_tarn: kind == LandmarkKind::Lake && radius < LARGEST_TARN,
            species: Kind::Oak,
        })
    }
}
