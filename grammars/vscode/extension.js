const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

exports.activate = (context) => {
  const command = workspace.getConfiguration("vizc").get("path");
  const server = { command, args: ["lsp", "--stdio"] };
  const client = new LanguageClient("vizc", server, { documentSelector: [{ language: "viz" }] });
  context.subscriptions.push(client);
  return client.start();
};
