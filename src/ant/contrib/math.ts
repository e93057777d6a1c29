import type { ExpandedElement } from "../project/expanded-element.ts";
import type { Task } from "../project/task.ts";

const OPERATIONS: [names: string[], apply: (a: number, b: number) => number][] = [
  [["+", "add"], (a, b) => a + b],
  [["-", "subtract"], (a, b) => a - b],
  [["*", "x", "multiply"], (a, b) => a * b],
  [["/", "divide"], (a, b) => a / b],
  [["%", "mod"], (a, b) => a % b],
  [["min"], Math.min],
  [["max"], Math.max],
];

/** As `Double.toString` writes it. */
function javaDouble(number: number): string {
  const isPlain = number === 0 || (Math.abs(number) >= 1e-3 && Math.abs(number) < 1e7);
  const [digits = "", exponent] = (isPlain ? String(number) : number.toExponential()).split("e");
  return (digits.includes(".") ? digits : `${digits}.0`) + (exponent === undefined ? "" : `E${Number(exponent)}`);
}

function toNumber(node: ExpandedElement, text: string): number {
  if (!/^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$/.test(text)) throw node.notEvaluated(`"${text}" as a number`);
  return Number(text);
}

/** ant-contrib computes with doubles, and casts the result of each operation to the data type. */
function calculate(node: ExpandedElement, type: string): number {
  if (node.tag === "num") return toNumber(node, node.accept({ attributes: ["value"] }).need("value"));
  const name = node.get("operation") ?? node.get("op");
  const [only] = node.children;
  if (name === undefined && only) return calculate(only, type);
  if (node.tag === "op") node.accept({ attributes: ["op", "operation", "arg1", "arg2"], children: ["num", "op"] });
  const written = ["operand1", "operand2", "arg1", "arg2"].filter((each) => node.has(each));
  const operands = [
    ...written.map((each) => toNumber(node, node.need(each))),
    ...node.children.map((child) => calculate(child, type)),
  ];
  const [, operation] = OPERATIONS.find(([names]) => names.includes(name ?? "")) ?? [];
  if (!operation || operands.length < 2) throw node.notEvaluated(`the operation "${name}" with these operands`);
  const exact = operands.reduce((result, operand) => operation(result, operand));
  const result = type === "double" ? exact : Math.trunc(exact) + 0;
  if (!(Math.abs(result) < (type === "int" ? 2 ** 31 : 2 ** 53)) || Object.is(result, -0))
    throw node.notEvaluated("a result that is out of range");
  return result;
}

export const math: Task = {
  attributes: ["result", "operand1", "operand2", "operation", "op", "datatype", "strict"],
  children: ["op"],
  sets: (node) => [node.get("result")],
  force: () => "fix",
  run(node, project) {
    const type = node.get("datatype") ?? "double";
    if (!["int", "long", "double"].includes(type)) throw node.notEvaluated(`the data type ${type}`);
    const result = calculate(node, type);
    // It wins even over the command line.
    project.store.fix(project.write(node.need("result"), type === "double" ? javaDouble(result) : String(result)));
  },
};
