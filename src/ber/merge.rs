//! Joins the shards of a campaign.

use super::{Plan, Point, Results, Shard, tally::Tally};
use crate::{
    config::Spec,
    error::{Result, refuse},
};
use std::collections::BTreeMap;

impl Results {
    /// What one run would have given. A point ends early if a shard has not finished it.
    pub fn merge(mut shards: Vec<Self>) -> Result<Self> {
        shards.sort_by_key(|results| results.plan.shard.index);
        let Some(first) = shards.first() else { refuse!("there is nothing to merge; give the shards' result files") };
        shards.iter().try_for_each(|other| first.check_same_campaign(other))?;
        let spec = first.spec()?;
        let count = first.plan.shard.count;
        let indices: Vec<u64> = shards.iter().map(|results| results.plan.shard.index).collect();
        if !indices.iter().copied().eq(0..count) {
            refuse!("give each of the {count} shards exactly once; these are shards {indices:?}, counted from 0");
        }
        if count == 1 {
            return Ok(first.clone());
        }
        let mut merged = Self::new(&spec, Plan { shard: Shard::WHOLE, ..first.plan });
        shards.iter().for_each(|shard| merged.extend_to(&shard.plan));
        merged.add_points(&shards.iter().flat_map(|results| &results.points).map(|p| p.ebn0_db).collect::<Vec<_>>())?;
        for point in &mut merged.points {
            let absent = Point::default();
            let part_of = |results| Self::point_at(results, point.ebn0_db).unwrap_or(&absent);
            let parts: Vec<&Point> = shards.iter().map(part_of).collect();
            point.seconds = parts.iter().map(|part| part.seconds).sum();
            if merged.plan.rare.is_some() {
                let runs = (0..).map_while(|index| parts[index % parts.len()].runs.get(index / parts.len()));
                point.runs = runs.copied().collect();
                point.summarise(&spec, &merged.plan);
            } else {
                *point = Self::merge_counts(point.clone(), &parts, &spec, &merged.plan);
            }
        }
        Ok(merged)
    }

    fn merge_counts(mut point: Point, parts: &[&Point], spec: &Spec, plan: &Plan) -> Point {
        let count = parts.len() as u64;
        let index_of = |shard: usize, turn: u64| turn.saturating_mul(count).saturating_add(shard as u64);
        let all_chains = plan.max_bits.div_ceil(Plan::block_bits(spec)).div_ceil(plan.chain_blocks);
        let first_missing = parts.iter().enumerate().map(|(shard, part)| index_of(shard, part.chains));
        let end = first_missing.fold(all_chains, u64::min);
        let mut listed = BTreeMap::new();
        for (shard, part) in parts.iter().enumerate() {
            listed.extend(part.marked_chains.iter().map(|&(turn, tally)| (index_of(shard, turn), tally)));
        }
        // Only the last chain can be short, so once it is listed, every gap is whole clean chains.
        if let Some(last) = end.checked_sub(1) {
            listed.entry(last).or_insert(plan.clean_chain(spec, last));
        }
        for (&index, &tally) in listed.range(..end) {
            if point.complete {
                break;
            }
            let clean_chains = index - point.chains;
            let blocks = clean_chains.saturating_mul(plan.chain_blocks);
            let bits = clean_chains.saturating_mul(Plan::bits_in_chain(spec, plan.chain_blocks));
            point.tally += Tally { blocks, bits, ..Tally::default() };
            point.chains = index;
            point.count_chain(tally, spec, plan);
        }
        point
    }
}
