// A program that uses the generated types, as a user's would.
import createClient from "openapi-fetch";
import type { operations, paths } from "./schema.js";

declare const process: { argv: string[] };

const client = createClient<paths>({ baseUrl: process.argv[2] });
const query: operations["predict"]["parameters"]["query"] = { skip: ["actions", "code"] };

const { data } = await client.POST("/predict", { body: { text: "*waves* Hello." }, params: { query } });
const batch = await client.POST("/predict/batch", { body: { texts: ["Go."], render: "text" } });
const nbest = await client.POST("/nbest", { body: { text: "Go on." }, params: { query: { k: 2 } } });
const score = await client.POST("/score", { body: { marked: "Go." } });
const words = [{ text: "go", start_s: 0, end_s: 1 }];
const ranking = await client.POST("/rescore", { body: { hypotheses: [{ words }] } });
const { error } = await client.GET("/predict", { params: { query: { text: "a", pause_scale: 9 } } });

const marked: string | undefined = data?.marked;
console.log(
  JSON.stringify([
    marked,
    batch.data?.results[0].rendered,
    nbest.data?.parses.length,
    score.data?.log_prob,
    ranking.data?.hypotheses[0].marked,
    error?.code,
    error?.field,
  ]),
);
