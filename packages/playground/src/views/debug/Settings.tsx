import type { VNode } from "preact";
import { gasUnitsOf } from "#core/gas/units";
import { formatNumber } from "../../format.ts";
import { STEP_LIMITS, type GasUnit, type LanguageInfo, type Work } from "../../protocol.ts";
import type { Open } from "../../state/navigation.ts";
import type { Player } from "../../state/player.ts";
import { Select } from "../../widgets/Select.tsx";

export function gasUnitOf(
  language: LanguageInfo | undefined,
  { gasModel = "default" }: Work,
): GasUnit {
  return language?.gasModels.find(({ name }) => name === gasModel) ?? { name: gasModel };
}

/** What a run is charged, and where it is cut off. */
export function Settings({
  open,
  player,
}: {
  readonly open: Open;
  readonly player: Player;
}): VNode {
  const { work, change } = open;
  const { language, loaded } = player.state;
  const model = gasUnitOf(language, work);
  const { gasLimit = "", stepLimit = STEP_LIMITS[0] } = work;
  return (
    <>
      <Select
        label="Gas model"
        title={model.doc}
        value={model.name}
        onChange={(gasModel) => {
          change({ gasModel });
        }}
      >
        {[...new Set([...(language?.gasModels ?? []), model])].map(({ name }) => (
          <option key={name}>{name}</option>
        ))}
      </Select>
      <label title="As --gas-limit takes it: a whole number, or an amount with its unit">
        <span>Gas limit</span>
        <input
          class="limit"
          aria-label="Gas limit"
          aria-invalid={Boolean(loaded?.problems.settings.length)}
          placeholder="none"
          value={gasLimit}
          onInput={({ currentTarget: { value } }) => {
            change({ gasLimit: value === "" ? undefined : value });
          }}
        />
        {/^[-\d\s._e]*$/.test(String(gasLimit)) && (
          <output aria-label="Unit of the limit">{gasUnitsOf(model).counted}</output>
        )}
      </label>
      <Select
        label="Step limit"
        value={stepLimit}
        onChange={(limit) => {
          change({ stepLimit: Number(limit) });
        }}
      >
        {STEP_LIMITS.map((limit) => (
          <option key={limit} value={limit}>
            {formatNumber(limit / 1e6)} M
          </option>
        ))}
      </Select>
    </>
  );
}
