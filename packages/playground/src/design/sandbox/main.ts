/** The sandboxed worker's entry. Its first message brings the port on which the page asks. */
import { serve } from "../../worker/serve.ts";
import { createDesignService } from "./service.ts";

self.onmessage = ({ ports: [port] }) => {
  self.onmessage = null;
  port!.onmessage = serve(Promise.resolve(createDesignService()), (response) => {
    port!.postMessage(JSON.stringify(response));
  });
  postMessage("started");
};
