import { cpSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { licencesOf } from "./licences.js";

/** The Spark job, with an analyser that needs nothing beside it but Node. @returns {Promise<void>} */
export async function buildJob() {
  const { metafile } = await build({
    entryPoints: ["src/cli/workers/fleet-analyser.ts"],
    outfile: "dist/job/analyser.mjs",
    bundle: true,
    metafile: true,
    format: "esm",
    platform: "node",
    target: "node20.19",
    legalComments: "none",
    // Some of the libraries in it load Node's modules with `require`.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module";\nconst require = requireFrom(import.meta.url);',
    },
  });
  writeFileSync("dist/job/licences.txt", `${licencesOf([metafile])}\n`);
  for (const name of ["fleet.py", "FleetJob.java"]) cpSync(`job/${name}`, `dist/job/${name}`);
}
