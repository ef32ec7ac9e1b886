//! Models as people write them: kinds, their reduction to small systems, and the report on special data.

mod command;
mod kinds;
mod reduction;

use eliminant::problem::{System, Values};

fn model(name: &str) -> System {
    let path = format!("{}/examples/models/{name}.poly", env!("CARGO_MANIFEST_DIR"));
    System::parse(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// The values of a system's parameters, from their entries in order.
fn values(system: &System, mut params: &[f64]) -> Values {
    system.parameters().iter().fold(Values::new(), |values, parameter| {
        let own = params.split_off(..parameter.shape.iter().product()).unwrap();
        match parameter.shape[..] {
            [_, columns] => {
                values.set(&parameter.name, own.chunks(columns).map(<[f64]>::to_vec).collect::<Vec<_>>())
            }
            _ => values.set(&parameter.name, own.to_vec()),
        }
    })
}
