import { workerFunction } from "haricot/lambda";
import app from "../schema/index.js";

export const handler = workerFunction(app);
