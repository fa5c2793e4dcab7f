import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { EXTENSIONS } from "../../src/lint/source/file.ts";
import { LAB_HOME } from "../install.ts";

/**
 * Other people's Spark applications on GitHub, each with the commit that was read. They were chosen by their names, and
 * first opened when the rules were final. A rule that is changed for one of them ends that. Their code is never run.
 */
export const REPOSITORIES: Readonly<Record<string, string>> = {
  "aws-solutions-library-samples/aws-insurancelake-etl": "69fe461e4bbe5a1300a358f5e882601298a17290",
  "azavea/osmesa": "8735e4306b98bc3a7c7daac7bb72c6dc05c3ddc8",
  "BHFDSC/CCU002_02": "1f6c23507ed76b353d7b6aa14cf37a65d710e1bf",
  "BHFDSC/CCU004_02": "81c645d9877addfb500374c53689f13be6b56726",
  "BHFDSC/CCU014_01": "8ea1f0ffd12b2656898a1e8ed205c804b532173f",
  "bpn1/ingestion": "bad31249e270e4d41f7536d2a13e4ac7f903af49",
  "cerndb/ExDeMon": "9613f13c408a38b5460e263c2f5cd31f0c5069ca",
  "eurostat/multimno": "0bae9989afec680b730a4a73f24f91755073cd5e",
  "ldbc/ldbc_snb_datagen_spark": "b3dc986898efac7c1676abba865a30865334922e",
  "NHSDigital/artificial-data-generator": "47a406cad27125f9499a1af10ba2afac3df0c554",
  "NHSDigital/mps_diagnostics": "f30a94b9f7f2a642a27ef5a5be9de24b55e04db4",
  "ONS-SST/cis_households": "ea1cfda6538a2559e534a732f8c58e68ba40ffa1",
  "ONSdigital/address-index-data": "31523189d16bfce617f15967a18774d401083ef3",
  "ONSdigital/sbr-enterprise-assembler": "d7a4f0dcefa936a2a1e757bb546b53851e310479",
  "opentargets/genetics-l2g-scoring": "48d42512dddd703e349390625a6c3fb4718cfb7a",
  "opentargets/genetics-v2d-data": "a48c81dd193d7b37ee9dc73994f44680bdacf900",
  "palladiumkenya/dwh-intermediate-tables-spark-jobs": "a71e95a48fc535412415c77c4683f16ad2d7e9f6",
  "pkiraly/europeana-qa-spark": "96f3514dce5ff6f6aab27b10f1c7cfe2093c7fc3",
  "Sage-Bionetworks/recover": "6a9e4ae40f36da749baf180562f64818c40d76a2",
  "sbl-sdsc/mmtf-spark": "e74298a6511732c5d6905eeec86b3a73e3d24447",
  "seil-cse-iitb/spark-java-testing": "b0331ff99fecca35003dd0c9c937e72360a82f0e",
  "wikimedia/analytics-wmde-WD-WikidataAnalytics": "dfe043e46e6d0463bf4d197b16c5d92e4c2b9898",
  "wikimedia/research-article-recommender": "9a36ba355d9dda4ea88cbfd720c97c9a212edcbf",
  "worldbank/covid-mobile-data": "b49f99b118f2b12141c1b8e76a687f9ed0bd2991",
  "wri/gfw_forest_loss_geotrellis": "a1afface289a3b529f952e911bdb1227bb134fa6",
  "X-DataInitiative/SCALPEL-Flattening": "e88ef8a570aeca26c178fe0fe90aea859a06b3ce",
};

export const CORPUS_HOME = join(LAB_HOME, "lint-corpus");

/** The folder that holds the code of a repository at its commit. One that is not there yet is cloned. */
export function checkOut(name: string, commit: string): string {
  const folder = join(CORPUS_HOME, name);
  const git = (...args: string[]): unknown => execFileSync("git", args, { stdio: ["ignore", 2, 2] });
  if (!existsSync(folder)) git("clone", "--quiet", "--no-checkout", `https://github.com/${name}`, folder);
  git("-C", folder, "sparse-checkout", "set", "--no-cone", ...EXTENSIONS.map((extension) => `*.${extension}`));
  git("-C", folder, "checkout", "--quiet", "--force", "--detach", commit);
  return folder;
}
