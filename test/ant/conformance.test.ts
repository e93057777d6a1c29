import { describe, expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, inProcessOr, isInstalled } from "../support/harness.ts";
import { SUITES } from "./conformance/load.ts";

cleanUpAfterEach();

// The evaluator is the same code everywhere, so the slower runtimes take the cases that lean on the platform.
const ON_EVERY_RUNTIME = ["property", "saved", "text"];

for (const { name, cases, answers } of SUITES) {
  const runtimes = ON_EVERY_RUNTIME.includes(name) ? ["binary", "node", "deno"] : ["binary"];
  for (const runtime of inProcessOr(...runtimes)) {
    describe(`${name} on ${runtime}`, () => {
      test.each(cases.filter(([, { needsAnt }]) => !needsAnt || isInstalled("ant")))(
        "%s",
        async (title, { files, args, env, expect: departure, warns }) => {
          const folder = new Folder(files);
          const { status, stdout, stderr } = await folder.compile(args, { env, runtime });
          const answer = departure ? { properties: departure } : answers[title];
          if (answer.refused) {
            expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
            expect(stderr).toMatch(/^error\[[a-z-]+\]: .+\n( {2}.+\n)+$/);
            expect(stderr).toStartWith(`error[${answer.rule}]`);
          } else {
            expect(status, stderr).toBe(0);
            if (warns) expect(stderr).toContain(`warning[${warns}]`);
            expect(Object.entries(JSON.parse(stdout.replaceAll(folder.root, "<root>"))).sort(), stderr).toEqual(
              Object.entries(answer.properties).sort(),
            );
          }
        },
      );
    });
  }
}
