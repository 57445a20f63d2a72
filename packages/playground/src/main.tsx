import { render } from "preact";
import { App } from "./App.tsx";
import "./styles/base.css";
import "./styles/layout.css";
import "./styles/debug.css";
import "./styles/machine.css";
import "./styles/compare.css";
import "./styles/lessons.css";
import "./styles/design.css";

render(<App />, document.getElementById("app")!);
