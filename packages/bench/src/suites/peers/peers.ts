import { assemble } from "#core";
import { evm } from "#evm";
import { evmWeft } from "#evm/weft/index";
import { compileWeft, type FlatProgram, type Variable, type Values, type WeftProgram } from "#weft";
import type { Place } from "../../dispatch/contenders.ts";
import type { WeftJob } from "../../dispatch/workload.ts";
import type { SubjectKind, Trial } from "../../harness/subject.ts";
import {
  ethereumjsSubject,
  fengariSubject,
  javaScriptSubject,
  wasmoonSubject,
  type PeerRun,
} from "./runtimes.ts";
import { javaScript, lua, luaOnFloats, translate } from "./structured.ts";

/** Another interpreter, which runs a translation of the same Weft program. */
export interface Peer {
  readonly name: string;
  /** The development dependency that it needs. */
  readonly package?: string;
  trial(job: WeftJob): Trial<Place>;
}

/** What peers have in the place of an ISA among a measurement's labels. */
export const PEER = "peer";

/** The program as every generator gets it, with its calls inlined. */
function flatten(program: WeftProgram): FlatProgram {
  let flat: FlatProgram | undefined;
  compileWeft(program, {
    kind: "weft-target",
    isa: PEER,
    generate(given) {
      flat = given;
      return { main: { name: "main", text: "", weftLines: [] } };
    },
    encodeInputs: () => ({}),
    decodeResults: () => [],
  });
  return flat!;
}

function numbersOf(variables: readonly Variable[], values: Values): number[] {
  return variables.map(({ name }) => Number(values[name]));
}

function peer<Code, Outcome>(
  name: string,
  needs: string | undefined,
  subject: SubjectKind<PeerRun<Code>, Outcome>,
  generate: (program: FlatProgram) => Code,
): Peer {
  const trial = ({ name: program, program: weft, inputs, results }: WeftJob): Trial<Place> =>
    subject.trial(
      { program, isa: PEER, backend: name },
      { code: generate(flatten(weft)), inputs: numbersOf(weft.inputs, inputs) },
      { expect: numbersOf(weft.results, results) },
    );
  return { name, package: needs, trial };
}

function toEvm(program: FlatProgram): Uint8Array {
  return assemble(evm, evmWeft.generate(program).main.text).bytes;
}

export const PEERS: readonly Peer[] = [
  peer("JavaScript", undefined, javaScriptSubject, (program) => translate(program, javaScript)),
  peer("wasmoon", "wasmoon", wasmoonSubject, (program) => translate(program, lua)),
  peer("fengari", "fengari", fengariSubject, (program) => translate(program, luaOnFloats)),
  peer("ethereumjs", "@ethereumjs/evm", ethereumjsSubject, toEvm),
];
