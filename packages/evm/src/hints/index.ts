/** For `vmloom check`: programs that keep their stack in order, and contracts for them to call. */
import type { Dice, Hints } from "#check";
import { assemble, toHex } from "#core";
import { evm } from "../index.ts";
import { stack } from "../storage.ts";

const BINARY =
  "ADD MUL SUB DIV SDIV MOD SMOD EXP SIGNEXTEND LT GT SLT SGT EQ AND OR XOR BYTE SHL SHR SAR";
const UNARY = "ISZERO NOT CALLDATALOAD SLOAD TLOAD BLOBHASH BLOCKHASH";
const OF_ACCOUNT = "BALANCE EXTCODESIZE EXTCODEHASH";
const KNOWN = `ADDRESS ORIGIN CALLER CALLVALUE CALLDATASIZE CODESIZE GASPRICE RETURNDATASIZE COINBASE
  TIMESTAMP NUMBER GASLIMIT CHAINID SELFBALANCE PC MSIZE GAS`;
/** Two contracts, an account with only a balance, none at all, and the quicker precompiles. */
const ACCOUNTS = [0xaa, 0xaa, 0xbb, 0xbb, 0xcc, 0xdd, 2, 3, 4];

/** Writes statements, each of which leaves the stack as it found it. */
class Writer {
  readonly #dice: Dice;
  #labels = 0;

  constructor(dice: Dice) {
    this.#dice = dice;
  }

  program(depth: number): string[] {
    const dice = this.#dice;
    const ending = dice.oneIn(8)
      ? dice.pick([["INVALID"], [this.#account(), "SELFDESTRUCT"], []])
      : [...this.#range(), dice.oneIn(5) ? "REVERT" : "RETURN"];
    return [...this.#block(depth), ...ending];
  }

  statement(depth: number): string[] {
    const dice = this.#dice;
    const small = (): string => this.#small();
    const kinds = [
      () => [...this.#value(3), small(), this.#one("MSTORE MSTORE MSTORE8")],
      () => [...this.#value(2), `PUSH ${dice.int(0, 2)}`, this.#one("SSTORE SSTORE TSTORE")],
      () => [`PUSH ${dice.int(0, 2)}`, `PUSH ${dice.int(0, 1)}`, "SSTORE"],
      () => [small(), small(), small(), this.#one("MCOPY CALLDATACOPY CODECOPY")],
      () => ["RETURNDATASIZE", "PUSH0", small(), "RETURNDATACOPY"],
      () => [small(), small(), small(), this.#account(), "EXTCODECOPY"],
      () => this.#log(),
      () => this.#shuffle(),
      () => [...this.#call(), small(), "MSTORE"],
    ];
    const nested = [
      () => [...this.#create(), small(), "MSTORE"],
      () => this.#conditional(depth - 1),
      () => this.#loop(depth - 1),
      () => this.#subroutine(depth - 1),
    ];
    return dice.pick(depth > 0 ? [...kinds, ...nested] : kinds)();
  }

  #block(depth: number): string[] {
    return this.#dice.list(1, 4, () => this.statement(depth)).flat();
  }

  #conditional(depth: number): string[] {
    const label = `l${this.#labels++}`;
    const target = [`PUSH ${label}`, ...(this.#dice.oneIn(4) ? ["PUSH0", "ADD"] : [])];
    return [...this.#value(2), ...target, "JUMPI", ...this.#block(depth), `${label}: JUMPDEST`];
  }

  #loop(depth: number): string[] {
    const label = `l${this.#labels++}`;
    const again = ["PUSH 1", "SWAP1", "SUB", "DUP1", `PUSH ${label}`, "JUMPI", "POP"];
    return [`PUSH ${this.#dice.int(1, 5)}`, `${label}: JUMPDEST`, ...this.#block(depth), ...again];
  }

  #subroutine(depth: number): string[] {
    const label = `l${this.#labels++}`;
    return [`PUSH ${label}`, ...this.#block(depth), "JUMP", `${label}: JUMPDEST`];
  }

  #shuffle(): string[] {
    const dice = this.#dice;
    const values = dice.list(2, 17, () => this.#constant());
    const reach = (): number => dice.int(1, values.length - 1);
    const moves = [`SWAP${reach()}`, `DUP${reach()}`, ...values.map(() => this.#one("SUB XOR"))];
    return [...values, ...moves, this.#small(), "MSTORE"];
  }

  #log(): string[] {
    const topics = this.#dice.list(0, 4, () => this.#constant());
    return [...topics, ...this.#range(), `LOG${topics.length}`];
  }

  #call(): string[] {
    const dice = this.#dice;
    const name = this.#one("CALL CALL CALLCODE DELEGATECALL STATICCALL");
    const value = name.startsWith("CALL") ? [`PUSH ${dice.pick([0, 0, 1, 600])}`] : [];
    const gas = `PUSH ${dice.pick([0, 20, 700, 2400, 30_000, 100_000])}`;
    return [...this.#range(), ...this.#range(), ...value, this.#account(), gas, name];
  }

  /** The constructor is one word of memory, and may return its own first bytes. */
  #create(): string[] {
    const dice = this.#dice;
    const code = dice.pick(["385f5f3960035ff3", "60015f55", "5f5ffd", "33ff", "60ef5f5360015ff3"]);
    const salt = dice.oneIn(2) ? [`PUSH ${dice.int(0, 1)}`] : [];
    const operands = [...salt, `PUSH ${code.length / 2}`, "PUSH0", `PUSH ${dice.int(0, 1)}`];
    const name = salt.length > 0 ? "CREATE2" : "CREATE";
    return [`PUSH32 0x${code.padEnd(64, "0")}`, "PUSH0", "MSTORE", ...operands, name];
  }

  #value(depth: number): string[] {
    const dice = this.#dice;
    if (depth === 0) return [dice.oneIn(4) ? this.#one(KNOWN) : this.#constant()];
    const part = (): string[] => this.#value(dice.int(0, depth - 1));
    const binary = (): string[] => [...part(), ...part(), this.#one(BINARY)];
    return dice.pick([
      binary,
      binary,
      binary,
      () => [...part(), ...part(), ...part(), this.#one("ADDMOD MULMOD")],
      () => [...part(), this.#one(UNARY)],
      () => [this.#small(), this.#one("MLOAD CALLDATALOAD")],
      () => [this.#account(), this.#one(OF_ACCOUNT)],
      () => [...this.#range(), "KECCAK256"],
    ])();
  }

  #constant(): string {
    const dice = this.#dice;
    const edge =
      (1n << BigInt(dice.pick([0, 1, 5, 8, 32, 64, 128, 255, 256]))) - BigInt(dice.int(0, 1));
    const value = dice.oneIn(2) ? edge : dice.bigInt(0n, 1n << BigInt(dice.int(1, 256)));
    return `PUSH ${BigInt.asUintN(256, value)}`;
  }

  #range(): string[] {
    return [this.#small(), this.#small()];
  }

  #small(): string {
    const dice = this.#dice;
    return `PUSH ${dice.oneIn(2) ? 32 * dice.int(0, 4) : dice.int(0, dice.oneIn(8) ? 5000 : 100)}`;
  }

  #account(): string {
    return `PUSH ${this.#dice.pick(ACCOUNTS)}`;
  }

  #one(names: string): string {
    return this.#dice.pick(names.split(/\s+/));
  }
}

function contract(dice: Dice): object {
  const code = toHex(assemble(evm, new Writer(dice).program(1).join("\n")).bytes);
  return { code, balance: dice.int(0, 1000), storage: { 1: dice.int(0, 2) } };
}

export const evmHints: Hints = {
  kind: "check-hints",
  isa: "evm",
  input: (dice) => ({
    data: toHex(Uint8Array.from(dice.list(0, 70, () => dice.int(0, 255)))),
    value: dice.int(0, 1),
    from: "0xf0",
    to: "0xe0",
    block: {
      timestamp: dice.int(0, 999),
      gasLimit: 30_000_000,
      baseFee: 7,
      blobBaseFee: 3,
      prevRandao: dice.int(0, 999),
    },
    accounts: {
      "0xe0": { balance: 1000, storage: { 1: dice.int(0, 2) } },
      "0xaa": contract(dice),
      "0xbb": contract(dice),
      "0xcc": { balance: 5 },
    },
  }),
  program: (dice) => `${new Writer(dice).program(2).join("\n")}\n`,
  // The state has neither the stack nor the memory, so both are returned.
  reveal: (machine) =>
    `${"MSIZE\nMSTORE\n".repeat(Math.min(machine.of(stack).depth, 40))}MSIZE\nPUSH0\nRETURN\n`,
  examples: [{ source: "PUSH0\n".repeat(1025) }],
  phrase: (dice) => `${new Writer(dice).statement(0).join("\n")}\n`,
};
