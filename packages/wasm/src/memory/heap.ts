import { wasmAvailable } from "#core/wasm/index";
import { Allocator } from "./allocator.ts";

const POOL_SIZE = 4;
/** Linear memory cannot shrink, so a heap that grew past this is left to the garbage collector. */
const MAX_POOLED_BYTES = 64 << 20;

const pools = { wasm: [] as Heap[], plain: [] as Heap[] };

/**
 * The memory of one run. Making a WebAssembly memory and instantiating kernels on it costs far
 * more than a tiny run does, so heaps are pooled. No two holders ever have the same one.
 */
export class Heap extends Allocator {
  #held = true;

  /** An empty heap. It is a plain ArrayBuffer if `wasm` is false or WebAssembly cannot be used. */
  static acquire({ wasm = true }: { wasm?: boolean } = {}): Heap {
    wasm &&= wasmAvailable();
    const heap = pools[wasm ? "wasm" : "plain"].pop() ?? new Heap(wasm);
    heap.#held = true;
    return heap;
  }

  private constructor(wasm: boolean) {
    super(wasm);
  }

  /** Frees every block and offers the heap to later runs. One never released is just collected. */
  release(): void {
    if (!this.#held) throw new Error("the heap was released twice");
    this.#held = false;
    this.reset();
    const pool = pools[this.memory ? "wasm" : "plain"];
    if (pool.length < POOL_SIZE && this.u8.length <= MAX_POOLED_BYTES) pool.push(this);
  }
}
