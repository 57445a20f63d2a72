export { rv32iOn } from "./base.ts";
export { rv32im } from "./rv32im.ts";
