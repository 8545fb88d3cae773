//! Against SciPy and statsmodels. `scripts/statistics_reference.py` writes the reference values.

use serde_json::Value;

use super::*;

fn cases(kind: &str) -> Vec<Value> {
    let all: Value = serde_json::from_str(include_str!("reference.json")).unwrap();
    let cases = all[kind].as_array().unwrap().clone();
    assert!(!cases.is_empty());
    cases
}

fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

fn rows(case: &Value) -> Vec<Vec<f64>> {
    case["values"].as_array().unwrap().iter().map(numbers).collect()
}

#[track_caller]
fn assert_close(ours: impl IntoIterator<Item = f64>, theirs: &Value) {
    let (ours, theirs) = (ours.into_iter().collect::<Vec<_>>(), numbers(theirs));
    assert_eq!(ours.len(), theirs.len());
    for (ours, theirs) in ours.into_iter().zip(theirs) {
        // SciPy's studentized range is itself good to about 1e-11.
        assert!((ours - theirs).abs() <= 1e-6 * theirs.abs() + 1e-10, "{ours} is not {theirs}");
    }
}

#[track_caller]
fn assert_matches(comparison: &Comparison, case: &Value) {
    let effect = &comparison.effects[0];
    assert_close([effect.f, effect.df[0], effect.df[1], effect.p], &case["f_df_p"]);
    assert_close(comparison.pairs.iter().map(|pair| pair.difference + pair.margin), &case["upper"]);
    assert_close(comparison.pairs.iter().map(|pair| pair.p), &case["pairs"]);
}

#[test]
fn independent_groups_match() {
    for case in cases("independent") {
        let groups: Vec<Moments> = rows(&case).into_iter().map(Moments::from_iter).collect();
        let comparison = Comparison::independent(&groups).unwrap();
        assert_matches(&comparison, &case);
        assert_close([comparison.pairs[0].effect], &case["hedges_g"]);
    }
}

#[test]
fn repeated_measures_match_and_pass_over_incomplete_subjects() {
    for case in cases("repeated") {
        let mut subjects = rows(&case);
        let tested: Vec<usize> = (0..subjects[0].len()).collect();
        subjects.push(tested.iter().map(|&index| if index == 1 { f64::NAN } else { 99.0 }).collect());
        assert_matches(&Comparison::repeated(&subjects, &tested).unwrap(), &case);
    }
}

#[test]
fn the_studentized_range_matches() {
    for case in cases("range") {
        let [q, means, df] = numbers(&case["q_means_df"])[..] else { panic!("three arguments") };
        assert_close([range::upper_tail(q, means as usize, df)], &case["p"]);
    }
}

#[test]
fn false_discovery_rates_match() {
    for case in cases("fdr") {
        let with_a_gap = [numbers(&case["p"]), vec![f64::NAN]].concat();
        assert_close(benjamini_hochberg(with_a_gap).into_iter().filter(|q| !q.is_nan()), &case["q"]);
    }
}

#[test]
fn copies_of_one_subject_prove_nothing() {
    let copies: Vec<Vec<f64>> =
        (0..5).map(|gain| [0.1, 0.7, 0.3].map(|x| x + f64::from(gain)).to_vec()).collect();
    assert!(Comparison::repeated(&copies, &[0, 1, 2]).is_none());
    assert!(Comparison::independent(&[[0.1; 3], [0.7; 3]].map(Moments::from_iter)).is_none());
}

#[test]
fn one_degree_of_freedom_gives_no_effect_size_and_not_one_of_zero() {
    let groups = [vec![8.0; 3], vec![8.0, 0.0]].map(Moments::from_iter);
    assert!(Comparison::independent(&groups).unwrap().pairs[0].effect.is_nan());
}

#[test]
fn two_factors_and_time_courses_match() {
    for case in cases("factorial") {
        let factors = |kind: &str| -> Vec<Factor> {
            let own = case[kind].as_array().unwrap().iter();
            own.map(|factor| Factor {
                name: factor[0].as_str().unwrap(),
                levels: factor[1].as_u64().unwrap() as usize,
            })
            .collect()
        };
        let mut subjects: Vec<Subject> = numbers(&case["cells"])
            .into_iter()
            .zip(rows(&case))
            .map(|(cell, values)| Subject { cell: cell as usize, values })
            .collect();
        let mut incomplete = subjects[0].clone();
        incomplete.values[0] = f64::NAN;
        subjects.push(incomplete);
        let effects =
            Comparison::factorial(&factors("between"), &factors("within"), subjects).unwrap().effects;
        assert_eq!(effects.len(), case["f_df_p"].as_object().unwrap().len());
        for effect in effects {
            assert_close([effect.f, effect.df[0], effect.df[1], effect.p], &case["f_df_p"][&effect.name]);
        }
    }
}

#[test]
fn an_empty_cell_leaves_two_factors_untested() {
    let factors = ["a", "b"].map(|name| Factor { name, levels: 2 });
    let subjects = (0..9).map(|index| Subject { cell: index % 3, values: vec![(index * index) as f64] });
    assert!(Comparison::factorial(&factors, &[], subjects.collect()).is_none());
}
