//! Register regions from a CMSIS-SVD file.

use std::path::Path;

use svd_parser::svd::{AddressBlockUsage, Device, Peripheral, PeripheralInfo};
use svd_parser::{Config, ValidateLevel};

use crate::description::read_text;
use crate::{Region, TargetError};

/// Chains of `derivedFrom` are short unless they are circles.
const LONGEST_DERIVATION: usize = 16;
const LONGEST_ARRAY: u32 = 4096;

/// One region for each address block of each peripheral.
pub(crate) fn read(path: &Path) -> Result<Vec<Region>, TargetError> {
    let invalid = |cause| TargetError::Invalid { file: path.display().to_string(), line: None, cause };
    // Vendors' files break many rules of the schema that do not concern addresses.
    let config = Config::default().validate_level(ValidateLevel::Disabled).ignore_enums(true);
    let device =
        svd_parser::parse_with_config(&read_text(path)?, &config).map_err(|error| invalid(format!("{error:#}")))?;
    let mut regions = Vec::new();
    for peripheral in &device.peripherals {
        let blocks = blocks(&device, peripheral).map_err(invalid)?;
        for (name, base) in instances(peripheral).map_err(invalid)? {
            let region = |&(start, end): &(u64, u64)| Region {
                name: name.clone(),
                start: base.saturating_add(start),
                end: base.saturating_add(end),
            };
            regions.extend(blocks.iter().map(region));
        }
    }
    if regions.is_empty() { Err(invalid("no peripheral has an address block".into())) } else { Ok(regions) }
}

fn instances(peripheral: &Peripheral) -> Result<Vec<(String, u64)>, String> {
    match peripheral {
        Peripheral::Single(info) => Ok(vec![(info.name.clone(), info.base_address)]),
        Peripheral::Array(info, array) if array.dim > LONGEST_ARRAY => {
            Err(format!("`{}` has {} instances, and at most {LONGEST_ARRAY} are read", info.name, array.dim))
        }
        Peripheral::Array(info, array) => {
            let instance = |(step, index): (u64, std::borrow::Cow<'_, str>)| {
                let name = info.name.replace("[%s]", &index).replace("%s", &index);
                (name, info.base_address.saturating_add(step * u64::from(array.dim_increment)))
            };
            Ok((0..array.dim.into()).zip(array.indexes()).map(instance).collect())
        }
    }
}

/// The ranges of a peripheral from its base, with those that touch joined.
fn blocks(device: &Device, peripheral: &PeripheralInfo) -> Result<Vec<(u64, u64)>, String> {
    let mut described = peripheral;
    for _ in 0..LONGEST_DERIVATION {
        let (None, Some(parent)) = (&described.address_block, &described.derived_from) else {
            let used = described.address_block.iter().flatten().filter(|it| it.usage != AddressBlockUsage::Reserved);
            return Ok(joined(used.map(|it| (it.offset.into(), u64::from(it.offset) + u64::from(it.size))).collect()));
        };
        let found = device.peripherals.iter().find(|other| other.name == *parent);
        described =
            found.ok_or_else(|| format!("`{}` is derived from `{parent}`, which does not exist", described.name))?;
    }
    Err(format!("`{}` is derived from itself", peripheral.name))
}

fn joined(mut ranges: Vec<(u64, u64)>) -> Vec<(u64, u64)> {
    ranges.retain(|(start, end)| start < end);
    ranges.sort_unstable();
    ranges.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1;
        if touches {
            kept.1 = kept.1.max(next.1);
        }
        touches
    });
    ranges
}
