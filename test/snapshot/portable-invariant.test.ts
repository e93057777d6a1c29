// A portable output has the same bytes for any clone, path, user, environment and set of ignored files.
//
// Each seed gives a repository, which is compiled in its own folder and then in clones that differ in all of those. Its
// model says which values no clone may lose, and which none may show. A longer run, or one seed again:
//   ANTENV_SEED=1 ANTENV_SERIES=200 npm run invariant:portable
import { expect, test } from "bun:test";
import { Random } from "../../scripts/random.ts";
import { cleanUpAfterEach, Folder } from "../support/harness.ts";
import { OUTPUTS, type Person, personAt, randomRepository, repositoryOf, STEPS } from "../support/portable-model.ts";

cleanUpAfterEach();

const FIRST_SEED = Number(process.env.ANTENV_SEED ?? 1);
const SERIES = Number(process.env.ANTENV_SERIES ?? 4);

type Model = ReturnType<typeof repositoryOf>;

/** The text of each portable output, by its path in the repository. */
async function compileAs(folder: Folder, model: Model, { path, env, setUp, isLinked }: Person) {
  folder.sh(`git clone -q origin '${path}'; cd '${path}'; ${setUp}`);
  if (isLinked) folder.sh(`ln -sfn '${path}' current`);
  const words = isLinked ? ["compile", "--config", folder.path("current/antenv.json")] : ["compile"];
  const { status, stderr } = await folder.run(words, { cwd: path, env });
  expect(status, stderr).toBe(0);
  const paths = model.folders.flatMap((module) => OUTPUTS.flatMap(({ files }) => files.map((file) => module + file)));
  return Object.fromEntries(paths.map((each) => [each, folder.read(`${path}/${each}`)]));
}

async function expectSameForEveryone(model: Model, random: Random): Promise<void> {
  const folder = new Folder(
    Object.fromEntries(Object.entries(model.files).map(([name, text]) => [`origin/${name}`, text])),
  );
  folder.sh(`cd origin; ${model.setUp}; git init -q; git add -A; git commit -qm first`);
  const plain = await compileAs(folder, model, { path: "one", env: {}, setUp: "", isLinked: false });
  for (const module of model.folders) {
    const values = JSON.parse(plain[`${module}pub.json`]);
    expect(values).toMatchObject(model.kept);
    expect(model.leftOut.filter((name) => name in values)).toEqual([]);
  }
  for (const path of ["other/second-clone", "a b/ü/deep/conf"])
    expect(await compileAs(folder, model, personAt(path, model, random))).toEqual(plain);
}

test.each(Array.from({ length: SERIES }, (_, index) => FIRST_SEED + index))(
  "seed %d: a portable output is the same for everyone",
  async (seed) => {
    const random = new Random(seed);
    await expectSameForEveryone(randomRepository(random), random);
  },
  60_000,
);

test("every step of the model keeps what is the same in every clone, and nothing else", async () => {
  await expectSameForEveryone(repositoryOf(STEPS, "single", "${basedir}"), new Random(FIRST_SEED));
}, 60_000);

test("a portable output follows --profile, and a plain one beside it ANTENV_PROFILE", async () => {
  const folder = new Folder(repositoryOf([], "single", "${basedir}").files).commit();
  await folder.run("compile", { env: { ANTENV_PROFILE: "prod" } });
  expect([folder.json("pub.json").host, folder.json("own.json").host]).toEqual(["dev-host", "prod-host"]);
  await folder.run("compile --profile prod", { env: { ANTENV_PROFILE: "dev" } });
  expect(folder.json("pub.json").host).toBe("prod-host");
  expect((await folder.compile(["--portable"], { env: { ANTENV_PROFILE: "prod" } })).values.host).toBe("dev-host");
});

test("a key that the checkout's path makes is left out, also where a space in the path ends it", async () => {
  const steps = '<echo file="made">${basedir}=1&#10;kept=1</echo><property file="made"/>';
  const folder = new Folder({ "a b/build.xml": `<project>${steps}</project>` });
  expect((await folder.compile(["--portable"], { cwd: "a b" })).values).toEqual({ kept: "1" });
});
