import { Refusal } from "../diagnostics/diagnostic.ts";
import { printable } from "../diagnostics/printable.ts";

/** Has the user pick one of the answers on the terminal. The first is preselected. */
export async function askOnTerminal(question: string, answers: string[]): Promise<string | undefined> {
  // Only this needs the whole of consola, which is slow to load.
  const { consola } = await import("consola");
  const options = answers.map((value) => ({ value, label: printable(value) }));
  const answer: unknown = await consola.prompt(printable(question), { type: "select", options, cancel: "null" });
  if (typeof answer === "string") return answer;
  throw new Refusal("config", "init was cancelled, and wrote nothing", "Pass --yes to take the default answers.");
}
