//! The routines that are compiled into the library, for its built-in solvers and its evaluator.
//!
//! A routine that is missing here still works: solvers print their own copy, and the evaluator interprets it.

use eliminant_ir::{Int, Lanes, Program, Table, lanes, record, routine, scalars};

use super::gauss::Matrix;
use super::number::Numbers;
use super::{
    characteristic, francis, gauss, newton, null_vector, qz, recover, select, sparse, spectrum, straight,
    sturm,
};

pub(crate) fn library() -> Program {
    record(|| {
        let (n, table) = (Int::width(), Table::new("table", [0]));
        let (scalar, lane) = (scalars("scalars", 0), lanes("lanes", 0));
        let [matrix, of_lanes] = [scalar, lane].map(|entries| Matrix { entries, stride: n });
        let values = Numbers::split(scalar, 0, true);
        macro_rules! routines {
            ($($name:expr => $body:path[$($argument:expr),*];)*) => {
                $(routine(&$name, Lanes::Same, $body, ($($argument,)*));)*
            };
        }
        routines! {
            "run_table" => straight::run_table[table, lane, n, n];
            "select_entries" => straight::select_entries[lane, table, lane, n];
            "clear" => gauss::clear[scalar, n];
            "clear_lanes" => gauss::clear[lane, n];
            "normalise" => gauss::normalise[scalar, table, n, scalar];
            "scatter" => gauss::scatter[scalar, scalar, table, None, n];
            "scatter_weighted" => gauss::scatter[scalar, scalar, table, Some(scalar), n];
            "scatter_lanes" => gauss::scatter[lane, lane, table, None, n];
            "scatter_weighted_lanes" => gauss::scatter[lane, lane, table, Some(scalar), n];
            "reduce" => gauss::reduce[matrix, n, n, n, n, scalar];
            "weigh_rows" => sparse::weigh_rows[lane, lane, table, n];
            "eliminate" => sparse::eliminate[lane, table, n, n, lane];
            "read_rows" => sparse::read_rows[lane, table, n, n, lane, n];
            "action" => characteristic::action[matrix, table, n, n, matrix];
            "action_lanes" => characteristic::action[of_lanes, table, n, n, of_lanes];
            "hessenberg_lanes" => characteristic::hessenberg_lanes[of_lanes, n, n, n, lane];
            "la_budde" => characteristic::la_budde[matrix, n, lane, lane];
            "la_budde_lanes" => characteristic::la_budde[of_lanes, n, lane, lane];
            "sturm" => sturm::sturm[lane, n, n, lane, lane];
            "eigenvalues" => francis::eigenvalues[matrix, n, values, scalar];
            "companion" => spectrum::companion[matrix, table, n, n, matrix, matrix];
            "pencil_eigenvalues" => qz::pencil_eigenvalues[matrix, matrix, n, values];
            "drop_smallest" => spectrum::drop_smallest[values, n, n];
            "transpose" => select::transpose[matrix, n, n, matrix];
            "multiply" => select::multiply[matrix, matrix, table, (n, n, n), n, matrix];
            "pivoted_qr" => select::pivoted_qr[matrix, n, n, n, scalar, matrix];
            "jacobi_svd" => select::jacobi_svd[matrix, n, n, n, scalar, matrix];
        }
        let [real, complex] = [false, true].map(|is_complex| Numbers::split(lane, 0, is_complex));
        for z in [real, complex] {
            routines! {
                z.named("least_squares") => newton::least_squares[z, lane, z, n, n, z];
                z.named("inverse_iteration") => null_vector::inverse_iteration[matrix, n, n, z, z, z];
            }
            recover::evaluate(false, 0, (matrix, table, n, n, z, z));
            recover::solve(0, (z, n, n, n, None, z));
        }
        recover::evaluate(false, 0, (of_lanes, table, n, n, real, real));
        recover::evaluate(true, 0, (matrix, table, n, n, complex, complex));
        recover::solve(0, (complex, n, n, n, Some(lane), complex));
    })
}
