//! What all printers share: the walk over a function, the names, and which values stand inside others.

use eliminant_ir::{Call, Element, Function, Id, Instruction, Kind, NONE, Op, Order, Program, Size, Storage};

/// A value that is used once stands inside its user, unless its text is longer than this.
const LONGEST_OPERAND: usize = 100;

/// An expression.
#[derive(Clone, Default)]
pub(super) struct Text {
    pub code: String,
    /// Whether it needs brackets to be an operand.
    pub is_open: bool,
}

impl Text {
    pub fn closed(code: String) -> Self {
        Self { code, is_open: false }
    }

    pub fn open(code: String) -> Self {
        Self { code, is_open: true }
    }

    pub fn infix(a: &Self, operator: &str, b: &Self) -> Self {
        Self::open(format!("{} {operator} {}", a.operand(), b.operand()))
    }

    pub fn operand(&self) -> String {
        if self.is_open { format!("({})", self.code) } else { self.code.clone() }
    }
}

impl std::fmt::Display for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.code)
    }
}

/// An array, as an instruction sees it.
pub(super) struct Place {
    pub name: String,
    pub element: Element,
}

/// An instruction with the text of its operands.
pub(super) struct Node<'a> {
    pub op: Op,
    pub kind: Kind,
    pub operands: [Text; 3],
    pub array: Option<&'a Place>,
    /// Whether it depends on the index of a loop whose rounds may run at once.
    pub is_spread: bool,
}

/// The forms of one language. A statement may be empty.
pub(super) trait Syntax {
    fn value(&self, node: &Node) -> Text;
    fn store(&self, node: &Node) -> String;
    fn define(&self, kind: Kind, name: &str, value: &Text, is_variable: bool) -> String;
    fn assign(&self, name: &str, value: &Text) -> String;
    /// An `If`, `Else`, `For` or `Break`. `index` is the name of a loop's index.
    fn control(&self, node: &Node, index: &str) -> String;
    /// What closes the block that `opening` began: a last statement inside it, and one after it.
    fn end(&self, opening: &Node, index: &str, sum: Option<&str>) -> [String; 2];
    /// `arguments` has each integer, or an offset with its array.
    fn call(&self, call: &Call, arguments: &[(Text, Option<&Place>)], hint: &Text, frame: Size) -> String;
    /// A statement that adds to the count of operations.
    fn count(&self, _operations: usize) -> String {
        String::new()
    }
    /// Whether the body of such a loop is indented.
    fn indents(&self, _order: Order) -> bool {
        true
    }
}

pub(super) fn table_name(program: &Program, table: usize) -> String {
    format!("{}_{table}", program.tables[table].0)
}

/// The functions that `entries` reach, callees first. Those that are `given` count, but not what they call.
pub(super) fn reachable(
    program: &Program,
    entries: &[&str],
    is_given: &dyn Fn(&Function) -> bool,
) -> Vec<usize> {
    let mut reached: Vec<bool> =
        program.functions.iter().map(|f| entries.contains(&f.name.as_str())).collect();
    for (index, function) in program.functions.iter().enumerate().rev() {
        if reached[index] && !is_given(function) {
            function.calls.iter().for_each(|call| reached[call.function] = true);
        }
    }
    (0..reached.len()).filter(|&index| reached[index]).collect()
}

/// The tables that these functions use.
pub(super) fn tables(program: &Program, functions: &[usize]) -> std::collections::BTreeSet<usize> {
    let arrays = functions.iter().flat_map(|&function| &program.functions[function].arrays);
    arrays
        .filter_map(
            |array| if let Storage::Table(table) = array.storage { Some(table as usize) } else { None },
        )
        .collect()
}

/// One function, with names for its arrays.
pub(super) struct Printer<'a> {
    pub function: &'a Function,
    pub arrays: Vec<Place>,
}

impl<'a> Printer<'a> {
    /// `table` spells the name of a table.
    pub fn new(program: &Program, function: &'a Function, table: &dyn Fn(String) -> String) -> Self {
        let place = |(index, array): (usize, &eliminant_ir::Declaration)| {
            let name = match array.storage {
                Storage::Table(own) => table(table_name(program, own as usize)),
                _ => format!("{}{index}", array.name),
            };
            Place { name, element: array.element }
        };
        Self { function, arrays: function.arrays.iter().enumerate().map(place).collect() }
    }

    /// The name of each parameter, and the element of those that are arrays.
    pub fn parameters(&self) -> Vec<(String, Option<Element>)> {
        let named = |(position, array): (usize, &Option<u32>)| match array
            .map(|array| &self.arrays[array as usize])
        {
            Some(array) => (array.name.clone(), Some(array.element)),
            None => (format!("n{position}"), None),
        };
        self.function.parameters.iter().enumerate().map(named).collect()
    }

    /// Each local array, its size, and where it starts in the frame.
    pub fn locals(&self) -> Vec<(&Place, Size, Size)> {
        let local = |((place, array), start): ((_, &eliminant_ir::Declaration), Size)| match array.storage {
            Storage::Local(size) => Some((place, size, start)),
            _ => None,
        };
        self.arrays.iter().zip(&self.function.arrays).zip(self.function.frame().0).filter_map(local).collect()
    }

    /// For each value, whether it may stand inside its only user if it is pure, and whether if it reads memory.
    fn movable(&self) -> Vec<[bool; 2]> {
        let (code, counts) = (&self.function.code, self.function.use_counts());
        // The control statements and the effects that come before each instruction.
        let (mut passed, mut movable) = (vec![[0; 2]], vec![[false; 2]; code.len()]);
        for (at, instruction) in code.iter().enumerate() {
            let (before, op) = (passed[at], instruction.op);
            for id in self.function.uses(instruction).map(|id| id as usize).filter(|&id| counts[id] == 1) {
                // A loop evaluates its end in each round.
                let is_near = before[0] == passed[id + 1][0];
                movable[id] =
                    [is_near, is_near && before[1] == passed[id + 1][1] && !matches!(op, Op::For(_))];
            }
            passed.push([before[0] + usize::from(op.is_control()), before[1] + usize::from(op.writes())]);
        }
        movable
    }

    fn node(&self, instruction: &Instruction, texts: &[Text], is_spread: bool) -> Node<'_> {
        let operands = instruction
            .operands
            .map(|id| if id == NONE { Text::default() } else { texts[id as usize].clone() });
        let array = instruction.op.array().map(|array| &self.arrays[array]);
        Node { op: instruction.op, kind: instruction.kind, operands, array, is_spread }
    }

    /// The statements, each with its depth.
    pub fn statements(&self, syntax: &dyn Syntax) -> Vec<(usize, String)> {
        let (function, movable) = (self.function, self.movable());
        let variable = |index: u32| format!("{}_{index}", function.variables[index as usize].0);
        let (mut texts, mut reads, mut spread) = (Vec::new(), Vec::new(), Vec::new());
        let (mut lines, mut blocks, mut declared) =
            (Vec::new(), Vec::new(), vec![false; function.variables.len()]);
        let (mut depth, mut operations) = (0, 0);
        for (at, instruction) in function.code.iter().enumerate() {
            let any = |flags: &[bool]| function.uses(instruction).any(|id: Id| flags[id as usize]);
            let (op, mut is_impure) = (instruction.op, instruction.op.reads() || any(&reads));
            spread.push(matches!(op, Op::For(Order::Any(_))) || any(&spread));
            let (node, mut text) =
                (self.node(instruction, &texts, spread[at]), Text::closed(format!("v{at}")));
            operations += usize::from(instruction.counts());
            if op.is_control() && operations > 0 {
                lines.push((depth, syntax.count(std::mem::take(&mut operations))));
            }
            match op {
                Op::Parameter(position) => text.code = format!("n{position}"),
                Op::Store(_) | Op::StoreLanes(_) => lines.push((depth, syntax.store(&node))),
                Op::Set(index) if std::mem::replace(&mut declared[index as usize], true) => {
                    lines.push((depth, syntax.assign(&variable(index), &node.operands[0])));
                }
                Op::Set(index) => {
                    let kind = function.variables[index as usize].1;
                    lines.push((depth, syntax.define(kind, &variable(index), &node.operands[0], true)));
                }
                Op::Call(call) => {
                    let call = &function.calls[call as usize];
                    let argument = |&(array, id): &(Option<u32>, Id)| {
                        (texts[id as usize].clone(), array.map(|a| &self.arrays[a as usize]))
                    };
                    let arguments: Vec<_> = call.arguments.iter().map(argument).collect();
                    lines.push((depth, syntax.call(call, &arguments, &node.operands[0], function.frame().1)));
                }
                Op::If | Op::For(_) => {
                    text.code = format!("i{at}");
                    lines.push((depth, syntax.control(&node, &text.code)));
                    let indent = usize::from(!matches!(op, Op::For(order) if !syntax.indents(order)));
                    (depth, is_impure) = (depth + indent, false);
                    blocks.push((node, text.code.clone(), indent));
                }
                Op::Else => lines.push((depth - 1, syntax.control(&node, ""))),
                Op::Break => lines.push((depth, syntax.control(&node, ""))),
                Op::End => {
                    let Some((opening, index, indent)) = blocks.pop() else { break };
                    let sum = if let Op::For(Order::Any(sum)) = opening.op {
                        sum.filter(|&sum| declared[sum as usize])
                    } else {
                        None
                    };
                    let [inside, after] = syntax.end(&opening, &index, sum.map(variable).as_deref());
                    lines.extend([(depth, inside), (depth - indent, after)]);
                    depth -= indent;
                }
                _ => {
                    let value = if let Op::Get(index) = op {
                        Text::closed(variable(index))
                    } else {
                        syntax.value(&node)
                    };
                    let is_leaf = op.is_constant() || op == Op::Width;
                    if is_leaf || movable[at][usize::from(is_impure)] && value.code.len() <= LONGEST_OPERAND {
                        text = value;
                    } else {
                        lines.push((depth, syntax.define(instruction.kind, &text.code, &value, false)));
                        is_impure = false;
                    }
                }
            }
            texts.push(text);
            reads.push(is_impure);
        }
        lines.extend((operations > 0).then(|| (0, syntax.count(operations))));
        lines.retain(|line| !line.1.is_empty());
        lines
    }
}

/// The lines, indented by their depth plus `depth`.
pub(super) fn indented(lines: &[(usize, String)], depth: usize) -> String {
    lines.iter().map(|(own, line)| format!("{}{line}\n", "    ".repeat(depth + own))).collect()
}

/// The operator that C, Rust and Python share for this operation on two numbers or two masks, if there is one.
pub(super) fn operator(op: Op) -> Option<&'static str> {
    Some(match op {
        Op::Add => "+",
        Op::Sub => "-",
        Op::Mul => "*",
        Op::Div => "/",
        Op::Less => "<",
        Op::AtMost => "<=",
        Op::Equal => "==",
        Op::And => "&",
        Op::Or => "|",
        _ => return None,
    })
}

/// An amount of memory, where `width` is the number of lanes.
pub(super) fn amount(size: Size, width: &str) -> String {
    match (size.fixed, size.per_lane) {
        (fixed, 0) => fixed.to_string(),
        (0, per_lane) => format!("{per_lane} * {width}"),
        (fixed, per_lane) => format!("{fixed} + {per_lane} * {width}"),
    }
}
