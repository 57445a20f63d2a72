import { evm } from "#evm";
import { evmWeft } from "#evm/weft/index";
import { testGenerator } from "../../weft/test/support.ts";

testGenerator({ isa: evm, target: evmWeft });
