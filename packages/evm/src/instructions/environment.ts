import { address, charged, family, gas, op, type Op } from "#core";
import { FIXED_VALUES } from "../fixed-values.ts";
import { codeHashOf, isEmpty, Ledger } from "../ledger.ts";
import type { Account } from "../message.ts";
import { accounts, call, environment, memory, stack } from "../storage.ts";
import { addressOf, padded, word } from "../words.ts";
import { rangeOf } from "./growth.ts";
import { COPIES, payForCopy } from "./memory.ts";

/** `BLOCKHASH` knows of so many blocks before the present one. */
const RECENT_BLOCKS = 256n;

function ofAccount(code: number, what: string, answer: (account: Account) => bigint | number): Op {
  return op({
    code,
    doc: `Push ${what}.`,
    reads: [accounts, gas, call, stack.pop],
    writes: [stack.push],
    counters: { coldAccounts: charged },
    run(accounts, gas, { transaction }, owner) {
      const [ledger, address] = [new Ledger(accounts, transaction), addressOf(owner.toBigInt())];
      ledger.chargeIfCold(gas, address);
      return word(answer(ledger.warm(address)));
    },
  });
}

export const surroundings: Readonly<Record<string, Op>> = {
  ...family(FIXED_VALUES, ({ code, doc }, _, name) =>
    op({ code, doc: `Push ${doc}.`, reads: [environment.at(name)], writes: [stack.push] }),
  ),
  PC: op({
    code: 0x58,
    doc: "Push this instruction's address.",
    reads: [word.of(address)],
    writes: [stack.push],
  }),
  GAS: op({
    code: 0x5a,
    doc: "Push the gas that is left after this instruction.",
    reads: [gas],
    writes: [stack.push],
    run: (gas) => gas.left.zeroExtend(256),
  }),
  BALANCE: ofAccount(0x31, "the balance of account a", ({ balance }) => balance),
  EXTCODESIZE: ofAccount(0x3b, "the size of account a's code", ({ code }) => code.length),
  EXTCODEHASH: ofAccount(0x3f, "the hash of account a's code, or 0 if it is empty", (account) =>
    isEmpty(account) ? 0 : codeHashOf(account.code),
  ),
  EXTCODECOPY: op({
    code: 0x3c,
    doc: "Copy d bytes of account a's code, from offset c, to memory at b.",
    reads: [accounts, memory, gas, call, stack.pop, stack.pop, stack.pop, stack.pop],
    counters: { ...COPIES, coldAccounts: charged },
    run(accounts, memory, gas, { transaction }, size, from, to, owner) {
      const [ledger, address] = [new Ledger(accounts, transaction), addressOf(owner.toBigInt())];
      const target = rangeOf(to, size);
      ledger.chargeIfCold(gas, address);
      payForCopy(memory, gas, target);
      memory.write(target.offset, padded(ledger.warm(address).code, from.toNumber(), target.size));
    },
  }),
  SELFBALANCE: op({
    code: 0x47,
    doc: "Push the running account's balance.",
    reads: [accounts, call],
    writes: [stack.push],
    run: (accounts, { transaction, message }) =>
      word(new Ledger(accounts, transaction).get(message.address).balance),
  }),
  BLOCKHASH: op({
    code: 0x40,
    doc: "Push the hash of block a, if it is one of the last 256; or else 0.",
    reads: [call, stack.pop],
    writes: [stack.push],
    run({ transaction }, wanted) {
      const { number = 0n, hashes } = transaction.input.block ?? {};
      const age = number - wanted.toBigInt();
      return word((age > 0n && age <= RECENT_BLOCKS && hashes?.get(wanted.toString(16))) || 0n);
    },
  }),
  BLOBHASH: op({
    code: 0x49,
    doc: "Push the hash of the transaction's blob a, or 0 if it has none such.",
    reads: [call, stack.pop],
    writes: [stack.push],
    run: ({ transaction }, index) => word(transaction.input.blobHashes?.[index.toNumber()] ?? 0n),
  }),
};
