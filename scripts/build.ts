// Builds dist/node, which the package ships, and unless --package is given also the binary dist/antenv.
// ANTENV_PORTABLE=1 builds the binary the way a release does for other platforms, so that the tests can try that too.
import { buildBinary, buildPackage, NATIVE, PORTABLE } from "./bundle.ts";

buildPackage();
if (!process.argv.includes("--package")) buildBinary("dist/antenv", process.env.ANTENV_PORTABLE ? PORTABLE : NATIVE);
