/** A worker's entry. Its first message is the address of the user's plugins. */
import { loadPlugins } from "./plugins.ts";
import { serve } from "./serve.ts";
import { createService } from "./service.ts";

self.onmessage = ({ data }: MessageEvent<string>) => {
  self.onmessage = serve(loadPlugins(data).then(createService), (response) => {
    postMessage(response);
  });
};
