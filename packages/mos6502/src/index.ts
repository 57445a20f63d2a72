export { mos6502 } from "./mos6502.ts";
