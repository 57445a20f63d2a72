import type { Checkpoint, Memory, Program } from "#core";
import type { Input } from "./input.ts";
import { NO_BYTES, type Address } from "./words.ts";

export interface Account {
  readonly balance: bigint;
  readonly nonce: bigint;
  readonly code: Uint8Array;
  /** Whether this run created it. Only such an account can be destroyed. */
  readonly isNew?: boolean;
  readonly isDestroyed?: boolean;
}

/** What all the calls of a run share. */
export interface Transaction {
  readonly input: Input;
  readonly origin: Address;
  readonly coinbase: Address;
  /** The accounts as they were before the run. */
  readonly before: ReadonlyMap<Address, Account>;
  /** The code that has been run so far, so that it is looked up by its bytes only once. */
  readonly programs: Map<Uint8Array, Program>;
  /** No fewer than there are: a call that fails takes its own back. */
  logCount: number;
}

/** A call's data. That of an inner call stays in its caller's memory, which cannot change. */
export interface CallData {
  readonly size: number;
  /** With zeros for what lies past the end. */
  read(offset: number, size: number): Uint8Array;
}

export interface Message {
  readonly caller: Address;
  /** The account whose storage and balance the code uses. */
  readonly address: Address;
  readonly value: bigint;
  readonly data: CallData;
  readonly code: Uint8Array;
  /** 0 for the run's own call. */
  readonly depth: number;
  readonly isStatic: boolean;
  /** What the code returns then becomes the account's code. */
  readonly isCreation: boolean;
}

/** The context of one frame. */
export class Call {
  readonly transaction: Transaction;
  readonly message: Message;
  /** Its memories, which are emptied when it ends. */
  memories: readonly Pick<Memory, "clear">[] = [];
  /** From before the call moved its value. */
  checkpoint: Checkpoint | undefined;
  /** What its last callee gave back. */
  returnData = NO_BYTES;
  /** What it gives back itself. */
  output = NO_BYTES;
  hasReverted = false;

  constructor(transaction: Transaction, message: Message) {
    this.transaction = transaction;
    this.message = message;
  }
}
