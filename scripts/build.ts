// Builds dist/node, which the package ships, and unless --package is given also the binary dist/antenv.
import { buildBinary, buildPackage } from "./bundle.ts";

buildPackage();
if (!process.argv.includes("--package")) buildBinary("dist/antenv");
