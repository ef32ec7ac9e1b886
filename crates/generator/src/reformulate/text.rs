//! A form as an ordinary problem file, over the parameters of its model.

use std::collections::HashSet;

use itertools::Itertools;
use num_traits::Signed;

use super::form::Form;
use crate::algebra::graph::{Graph, Node, Value};
use crate::problem::{Draw, Parameter, Scene};

/// A part that is longer than this gets a name.
const LONGEST: usize = 60;

/// Writes the nodes of one graph. Parts that are long or used again are defined by `let`.
struct Printer<'g> {
    graph: &'g Graph,
    /// The text of each node that is done, and whether it is a sum.
    texts: Vec<Option<(String, bool)>>,
    uses: Vec<usize>,
    inputs: Vec<String>,
    prefix: String,
    named: usize,
    lines: Vec<String>,
}

impl<'g> Printer<'g> {
    /// It will be asked for `all` these values.
    fn new(graph: &'g Graph, all: &[Value], inputs: Vec<String>, prefix: String) -> Self {
        let mut uses = vec![0; graph.nodes().len()];
        let needed = graph
            .nodes()
            .iter()
            .zip(graph.needed(all))
            .filter(|pair| pair.1)
            .flat_map(|pair| pair.0.operands());
        needed.chain(all.iter().copied()).for_each(|value| uses[value.node as usize] += 1);
        Self { graph, texts: vec![None; uses.len()], uses, inputs, prefix, named: 0, lines: Vec::new() }
    }

    /// Without its sign, and in brackets if it is a sum.
    fn factor(&self, value: Value) -> String {
        let (text, is_sum) = self.texts[value.node as usize].clone().unwrap_or_default();
        if is_sum { format!("({text})") } else { text }
    }

    fn signed(&self, value: Value) -> String {
        match &self.texts[value.node as usize] {
            Some((text, _)) if !value.negated => text.clone(),
            _ => format!("-{}", self.factor(value)),
        }
    }

    fn node(&self, node: &Node) -> (String, bool) {
        let call =
            |name: &str| (format!("{name}({})", node.operands().map(|a| self.signed(a)).join(", ")), false);
        match *node {
            Node::Constant(ref value) => (value.to_string(), !value.is_integer() || value.is_negative()),
            Node::Input(index) => (self.inputs[index].clone(), self.inputs[index].contains(' ')),
            Node::Add(a, b) => {
                (format!("{} {} {}", self.signed(a), if b.negated { '-' } else { '+' }, self.factor(b)), true)
            }
            Node::Mul(a, b)
                if matches!(self.graph.nodes()[b.node as usize], Node::Mul(..))
                    && self.factor(b).contains('*') =>
            {
                (format!("{}*({})", self.factor(a), self.factor(b)), false)
            }
            Node::Mul(a, b) => (format!("{}*{}", self.factor(a), self.factor(b)), false),
            Node::Reciprocal(a) => (format!("1/({})", self.signed(a)), true),
            Node::Sqrt(_) => call("sqrt"),
            Node::Scale(_) => call("rsqrt"),
            Node::Cos(_) => call("cos"),
            Node::Sin(_) => call("sin"),
            Node::Atan2(..) => call("atan2"),
            Node::Select(..) => call("select"),
        }
    }

    /// The text of each value, after the definitions that it needs.
    fn write(&mut self, values: &[Value]) -> Vec<String> {
        for (index, needed) in self.graph.needed(values).into_iter().enumerate() {
            if !needed || self.texts[index].is_some() {
                continue;
            }
            let node = &self.graph.nodes()[index];
            let mut text = self.node(node);
            let is_leaf = node.operands().next().is_none() && !text.0.contains('(');
            if text.0.len() > LONGEST || self.uses[index] > 1 && !is_leaf {
                self.named += 1;
                let name = format!("{}{}", self.prefix, self.named);
                self.lines.push(format!("let {name} = {}", text.0));
                text = (name, false);
            }
            self.texts[index] = Some(text);
        }
        values.iter().map(|&value| self.signed(value)).collect()
    }

    /// One statement for each of `names`, whose entries are the next of `values`.
    fn assign(&mut self, keyword: &str, names: &[Parameter], values: &[Value]) {
        let mut texts = self.write(values).into_iter();
        for parameter @ Parameter { name, shape } in names {
            let entries = texts.by_ref().take(parameter.len()).collect_vec();
            let rows =
                entries.chunks(shape.get(1).copied().unwrap_or(1)).map(|row| row.join(", ")).join("; ");
            self.lines.push(if shape.is_empty() {
                format!("{keyword}{name} = {rows}")
            } else {
                format!("{keyword}{name} = [{rows}]")
            });
        }
    }
}

/// Names for the parts of a form that nothing in its model has.
struct Names {
    variables: Vec<String>,
    /// The name of each input.
    inputs: Vec<String>,
    prefix: String,
}

impl Names {
    fn of(form: &Form) -> Self {
        let declared = form.model.parameters().iter().chain(form.model.outputs());
        let mut taken: HashSet<String> = declared.map(|declared| declared.name.clone()).collect();
        let mut inputs = form.model.parameters().iter().flat_map(Parameter::entries).collect_vec();
        let mut variables = Vec::new();
        for variable in &form.variables {
            let base = variable.name.replace(['[', ',', ']'], "");
            let is_shared = form.variables.iter().filter(|other| other.name == variable.name).count() > 1;
            let name = |k: usize| if k == 0 { base.clone() } else { format!("{base}{k}") };
            let name = (usize::from(is_shared)..)
                .map(name)
                .find(|name| taken.insert(name.clone()))
                .unwrap_or_default();
            inputs.resize(inputs.len().max(variable.input + 1), String::new());
            inputs[variable.input] = name.clone();
            variables.push(name);
        }
        let prefix = (1..)
            .map(|length| "_".repeat(length))
            .find(|prefix| taken.iter().all(|name| !name.starts_with(prefix)));
        Self { variables, inputs, prefix: prefix.unwrap_or_default() }
    }

    fn declarations(&self, form: &Form) -> Vec<String> {
        let params =
            form.model.parameters().iter().zip(&form.model.model.parameter_kinds).map(|(parameter, kind)| {
                let shape = if parameter.shape.is_empty() {
                    String::new()
                } else {
                    format!("[{}]", parameter.shape.iter().join(","))
                };
                format!("{}{shape}{}", parameter.name, kind.map_or(String::new(), |kind| format!(": {kind}")))
            });
        let params = params.collect_vec().join(", ");
        let unknowns = format!("unknowns {}", self.variables.join(", "));
        if params.is_empty() { vec![unknowns] } else { vec![unknowns, format!("params {params}")] }
    }
}

/// The `scene` section: the model's own, with the root in the form's variables.
fn scene_lines(form: &Form, names: &Names, scene: &Scene) -> Option<Vec<String>> {
    let (mut graph, mut values) = (scene.graph.clone(), scene.outputs[..form.model.inputs].to_vec());
    let mut targets = form.model.parameters().to_vec();
    if scene.outputs.len() > values.len() {
        let definitions = form.variables.iter().map(|variable| variable.definition).collect_vec();
        values.extend(graph.import(&form.graph, &scene.outputs, &definitions)?);
        targets
            .extend(names.variables.iter().map(|name| Parameter { name: name.clone(), shape: Vec::new() }));
    }
    let draw =
        |draw: &Draw| if matches!(draw, Draw::Normal) { "normal()" } else { "uniform(0,1)" }.to_owned();
    let mut printer =
        Printer::new(&graph, &values, scene.draws.iter().map(draw).collect(), format!("{}s", names.prefix));
    printer.lines.extend([String::new(), "scene".into()]);
    printer.assign("", &targets, &values);
    Some(printer.lines)
}

/// The problem whose answers are those of the model.
pub(super) fn problem(form: &Form, story: &[String], scene: Option<&Scene>) -> Option<String> {
    let (names, answers) = (Names::of(form), &form.answers);
    let all = [&form.equations[..], &form.nonzero, &answers.conditions, &answers.outputs].concat();
    let mut printer = Printer::new(&form.graph, &all, names.inputs.clone(), names.prefix.clone());
    printer.lines.extend(story.iter().map(|line| format!("# {line}")).chain(names.declarations(form)));
    let statements: [(&[Value], &str); 3] =
        [(&form.equations, "0 = "), (&form.nonzero, "nonzero "), (&answers.conditions, "require 0 < ")];
    for (values, before) in statements.into_iter().filter(|statement| !statement.0.is_empty()) {
        printer.lines.push(String::new());
        let texts = printer.write(values);
        printer.lines.extend(texts.into_iter().map(|text| format!("{before}{text}")));
    }
    printer.lines.push(String::new());
    printer.assign("output ", form.model.outputs(), &answers.outputs);
    printer.lines.extend(scene.map_or(Some(Vec::new()), |scene| scene_lines(form, &names, scene))?);
    Some(printer.lines.join("\n") + "\n")
}

/// A problem in the same unknowns, whose one output lists the model's unknowns. Its equation means nothing.
pub(super) fn lifting(form: &Form) -> String {
    let (names, declared) = (Names::of(form), &form.answers.declared);
    let mut printer = Printer::new(&form.graph, declared, names.inputs.clone(), names.prefix.clone());
    printer.lines.extend(names.declarations(form).into_iter().chain(["0 = 0".into()]));
    printer.assign("output ", &[Parameter { name: names.prefix, shape: vec![declared.len()] }], declared);
    printer.lines.join("\n")
}
