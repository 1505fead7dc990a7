// `node --import haricot/register` lets Node import an application's TypeScript, as its tests do.
import { register } from "node:module";

process.setSourceMapsEnabled(true);
register("./module-hooks.js", import.meta.url);
