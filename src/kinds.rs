// Every kind of placed thing, a row each. New rows go at the end, because a kind's number seeds its dice.
//
// `grows` says where a small thing stands, and is read by world/place/undergrowth.rs. `looks` says how it is drawn
// and how far it is seen, and is read by scene/undergrowth.rs. Each explains its fields and their defaults.
// Trees and cabins have code of their own. Ferns are sown with the grass, and stumps with the logs.
kinds! {
    Pine "pine" {}
    Oak "oak" {}
    Birch "birch" {}
    Grass "grass" {
        grows: Habitat { grid: |growth| growth.grass.grid, slack: 2.0, sow: grass_and_ferns, ..PLANT },
        looks: Looks { mesh: plants::grass, models: 3, finish: Finish::Grass, sight: |q| q.grass[1], dress: grass },
    }
    Fern "fern" {
        looks: Looks { mesh: plants::fern, models: 6, dress: fern, ..PLANT },
    }
    Flower "flower" {
        grows: Habitat { grid: |growth| growth.flowers, shift: 200.0, count: [4, 6], variants: 18, ..PLANT },
        looks: Looks { mesh: plants::flower, models: 6, dress: flower, ..PLANT },
    }
    Rock "rock" {
        grows: Habitat { grid: |growth| growth.rocks, noise: |noises| &noises.rocks, slack: 0.2, sow: rock, ..PROP },
        looks: Looks { mesh: props::rock, models: 3, dress: rock, ..PROP },
    }
    Log "log" {
        grows: Habitat { grid: |growth| growth.logs, noise: |noises| &noises.logs, sow: log_or_stump, ..PROP },
        looks: Looks { mesh: |_| props::log(), dress: log, ..PROP },
    }
    Stump "stump" {
        looks: Looks { mesh: |_| props::stump(), ..PROP },
    }
    Cabin "cabin" {}
    Orb "orb" {
        grows: Habitat { grid: |growth| growth.orbs, noise: |noises| &noises.orbs, lift: 0.8, ..PROP },
    }
}
