import { charged, gas, halt, host, op, trap, type Gas, type Op } from "#core";
import { computedJumps } from "../jumps.ts";
import { isEmpty, Ledger } from "../ledger.ts";
import { accounts, call, memory, stack } from "../storage.ts";
import { addressOf } from "../words.ts";
import { cover, GROWS, rangeOf } from "./growth.ts";
import { refuseIfStatic } from "./slots.ts";

const { JUMP, JUMPI } = computedJumps(new Set());

/** EIP-170 and EIP-3541. */
function checkCode(gas: Gas, code: Uint8Array): void {
  const most = gas.parameter("maxCodeSize");
  if (code.length > most) trap("CodeTooLarge", `a contract has at most ${most} bytes of code`);
  if (code[0] === 0xef) trap("ReservedCode", "a contract's code cannot start with 0xef");
}

export const control: Readonly<Record<string, Op>> = {
  STOP: op({ code: 0x00, doc: "End the call, and give nothing back.", flow: halt }),
  JUMP: { code: 0x56, doc: "Go to the `JUMPDEST` at address a.", ...JUMP },
  JUMPI: { code: 0x57, doc: "Go to the `JUMPDEST` at address a, unless b is 0.", ...JUMPI },
  JUMPDEST: op({ code: 0x5b, doc: "Mark a place where a jump may land." }),
  RETURN: op({
    code: 0xf3,
    doc: "End the call, and give back b bytes of memory at a. A constructor's are the new code.",
    reads: [accounts, memory, gas, host, call, stack.pop, stack.pop],
    flow: halt,
    counters: { ...GROWS, codeBytes: charged },
    run(accounts, memory, gas, host, call, size, offset) {
      const { address, isCreation } = call.message;
      const range = rangeOf(offset, size);
      if (isCreation) gas.charge("codeBytes", range.size);
      cover(memory, gas, range);
      call.output = memory.read(range.offset, range.size);
      if (!isCreation) return;
      checkCode(gas, call.output);
      host.allocate(range.size);
      new Ledger(accounts, call.transaction).update(address, { code: call.output });
    },
  }),
  REVERT: op({
    code: 0xfd,
    doc: "Undo the call, keep its gas, and give back b bytes of memory at a.",
    reads: [memory, gas, call, stack.pop, stack.pop],
    flow: halt,
    counters: GROWS,
    run(memory, gas, call, size, offset) {
      const range = rangeOf(offset, size);
      cover(memory, gas, range);
      call.output = memory.read(range.offset, range.size);
      call.hasReverted = true;
      call.checkpoint!.rollBack();
    },
  }),
  INVALID: op({
    code: 0xfe,
    doc: "Fail, as any byte that is no instruction does.",
    flow: halt,
    run: () => trap("InvalidOpcode", "the code has reached INVALID"),
  }),
  SELFDESTRUCT: op({
    code: 0xff,
    doc: "Send the whole balance to account a, and stop. An account made in this run is removed.",
    reads: [accounts, gas, call, stack.pop],
    flow: halt,
    counters: { coldAccounts: charged, newAccounts: charged },
    run(accounts, gas, call, to) {
      refuseIfStatic(call);
      const ledger = new Ledger(accounts, call.transaction);
      const [own, heir] = [call.message.address, addressOf(to.toBigInt())];
      const { balance, isNew } = ledger.get(own);
      ledger.chargeIfCold(gas, heir);
      if (balance > 0n && isEmpty(ledger.get(heir))) gas.charge("newAccounts");
      ledger.warm(heir);
      ledger.transfer(own, heir, balance);
      if (isNew) ledger.update(own, { balance: 0n, isDestroyed: true });
    },
  }),
};
