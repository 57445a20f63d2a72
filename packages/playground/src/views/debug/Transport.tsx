import type { VNode } from "preact";
import { formatGas } from "#core/gas/units";
import { formatNumber } from "../../format.ts";
import type { GasUnit, Move } from "../../protocol.ts";
import type { Player, PlayerState } from "../../state/player.ts";
import { Icon, type IconName } from "../../widgets/Icon.tsx";
import { Select } from "../../widgets/Select.tsx";
import { SHORTCUTS, useShortcuts } from "../shortcuts.ts";

const SPEEDS = [1, 4, 15, 60];

/** The buttons and the slider that move through a run. */
export function Transport({
  player,
  gasUnit,
}: {
  readonly player: Player;
  readonly gasUnit: GasUnit;
}): VNode {
  const { moment, pace, isSlow, isStale, seeking } = player.state;
  const { view, extent } = moment ?? {};
  const { reached = 0, steps = 0, isWhole } = extent ?? {};
  const move = (how: Move) => (): void => {
    player.move(how);
  };
  const toggle = (to: PlayerState["pace"]) => (): void => {
    player.setPace(pace === to ? "paused" : to);
  };
  const actions = {
    start: move({ kind: "seek", position: 0 }),
    rewind: move({ kind: "rewind" }),
    back: move({ kind: "stepBack" }),
    step: move({ kind: "stepOver" }),
    into: move({ kind: "step" }),
    out: move({ kind: "stepOut" }),
    play: toggle("playing"),
    run: toggle("running"),
  };
  useShortcuts(actions);

  const canGoBack = (view?.position ?? 0) > 0;
  const canGoOn = view?.status === "running" || isStale;
  const canStart = view !== undefined || isStale;
  const button = (
    action: keyof typeof actions,
    text: string,
    isEnabled: boolean,
    icon: IconName = action,
  ): VNode => {
    const { doc, anywhere, outside } = SHORTCUTS[action];
    // A button that is really disabled would drop the keyboard's focus at either end of a run.
    return (
      <button
        class={action === "step" ? "primary" : action}
        aria-disabled={!isEnabled}
        title={`${doc} (${[anywhere, outside].filter(Boolean).join(" or ")})`}
        onClick={isEnabled ? actions[action] : undefined}
      >
        <Icon name={icon} />
        {text}
      </button>
    );
  };

  return (
    <div class="transport" role="group" aria-label="Time travel">
      <div class="buttons">
        {button("start", "Start", canGoBack)}
        {button("rewind", "Rewind", canGoBack)}
        {button("back", "Back", canGoBack)}
        {button("step", "Step", canGoOn)}
        {button("into", "Into", canGoOn)}
        {button("out", "Out", canGoOn)}
        {pace === "running"
          ? button("run", "Pause", true, "pause")
          : button("run", "Run", canStart)}
      </div>
      <div class="buttons">
        {pace === "playing"
          ? button("play", "Pause", true, "pause")
          : button("play", "Play", canStart)}
        <Select
          label="Steps a second"
          class="unlabelled"
          value={player.speed}
          onChange={(speed) => (player.speed = Number(speed))}
        >
          {SPEEDS.map((speed) => (
            <option key={speed} value={speed}>
              {speed}/s
            </option>
          ))}
        </Select>
      </div>
      <div class="timeline" style={{ "--digits": formatNumber(reached).length }}>
        <input
          type="range"
          aria-label="Position in the run"
          min={0}
          max={reached}
          value={seeking ?? view?.position ?? 0}
          disabled={!view}
          onInput={({ currentTarget }) => {
            player.move({ kind: "seek", position: currentTarget.valueAsNumber });
          }}
        />
        <output aria-label="Steps" aria-live="off">
          step <b>{formatNumber(view?.steps ?? 0)}</b> of {formatNumber(steps)}
          {view && !isWhole && "+"}
        </output>
        <output aria-label="Gas" aria-live="off">
          {formatGas(view?.gas ?? 0, gasUnit)}
        </output>
        {isSlow ? (
          <button
            class="stop"
            onClick={() => {
              player.interrupt();
            }}
          >
            Working… Stop
          </button>
        ) : (
          <output aria-label="Status" class={`status ${statusOf(player.state)}`}>
            {statusOf(player.state)}
          </output>
        )}
      </div>
    </div>
  );
}

function statusOf({ moment, pace, isStale, failure }: PlayerState): string {
  if (isStale) return "loading";
  if (failure) return "failed";
  if (!moment) return "rejected";
  const { status, position } = moment.view;
  if (status !== "running") return status;
  if (pace !== "paused") return pace;
  return moment.stoppedAt ?? (position === 0 ? "ready" : "paused");
}
