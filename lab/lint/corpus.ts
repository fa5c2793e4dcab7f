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
  "amilamanoj/morelikethis-spark-jobs": "ac00fc707f61e60a21cc7f4e413e128e9ac8b428",
  "apache/incubator-sdap-mudrod": "b3cd3ff1d42456e95265e1baa42bb34f94d82449",
  "AstroSpiderBaby/databricks-pipelines": "83aac4e4c0cfcd193682f46bbe5c39e6c730fb18",
  "baghelamit/iot-traffic-monitor": "868346d98d4f7e265f780e481ca4c3ed988fdafe",
  "BHFDSC/hds_curated_assets": "d72660e95fceebdc217f18454eb7232fab8b64a6",
  "carloniluca91/disp-spark-jobs": "d46b619ad2af2e2a80fb01968de228d4232a39aa",
  "commoncrawl/cc-pyspark": "49daea0a3b353b669e7733d1d391be7e16d504b1",
  "Defra-Data-Science-Centre-of-Excellence/elmo-geo": "d4c476e4add0903c301e2b77fcc0853227d72267",
  "dwp/aws-analytical-dataset-generation": "58a85ab286cf552a6d89c20c8716e917e918135c",
  "Enterprise-CMCS/T-MSIS-Analytic-File-Generation-Python": "f82d869e1fd77c9250fa3ab62b8effb668609c96",
  "enterprise-data-platform-emeka/platform-glue-jobs": "1b261fdee91747ad34933545a9727e05bdeb8da0",
  "Ferlab-Ste-Justine/cqdg-etl": "2b03a029dc5c74b3520c5a193f4e539c258130e7",
  "IDEA-Research-Group/fabiola-spark-jobs": "3d200c633df52368103ab15183da01e8742d9e1a",
  "ittqqzz/ECommerceRecommendSystem": "6099381dee8c64b43b76471e563dc92c225842ba",
  "LeechanX/Netflix-Recommender-with-Spark": "5ae691d19681c7d17525622ec5f0d96bf57c1dca",
  "NHSDigital/mental-health-act-annual-statistics": "44a5ccd4c2dc9ecf4a9e577e0dcc7fd995b2eb33",
  "opentargets/platform-etl-literature": "c2a73d936266f851315b2ef351b47929f868fad1",
  "OryxProject/oryx": "1bdcea7107dbe8666cf8d112acf90de47db6ce33",
  "palladiumkenya/dwh-etl-edw-spark-jobs": "f2e9a93b8b4c7188ffe4204c63512ab458a83aa3",
  "prodest/spark-jobs": "b67e457859e26c0e139f7cd73679fee6d9cc3bb2",
  "Sprouts-Project/apache-spark-jobs": "aac41431dab0b90327bd6b468dbb9d0c38b786d8",
  "Sunbird-Obsrv/sunbird-core-dataproducts": "50e9aad8a222536edd3d4b4a3e872f1eb6406da9",
  "The-Strategy-Unit/nhp_data": "cff9dde878359ee56671b588ded35cbcc09a5921",
  "vishalsharma820/glue-jobs-prama": "57b529b3be0afce79ff5ad017cd8bfe7d84f80dd",
  "wikimedia/search-MjoLniR": "45f5631acfa26657861f76a939d4f64e50fd4520",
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
