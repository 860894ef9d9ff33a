import { Client } from '@modelcontextprotocol/client'
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio'
import { onTestFinished } from 'vitest'
import type { Sandbox } from './sandbox.ts'

/**
 * Connects the MCP SDK's client to `pinloop mcp`. The client validates each result against the tool's
 * output schema.
 */
export async function connectMcp({ cliPath, root, env }: Sandbox) {
  const client = new Client({ name: 'test', version: '0' })
  const args = [cliPath, 'mcp']
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args, cwd: root, env }),
  )
  onTestFinished(() => client.close())
  const { tools } = await client.listTools()
  const call = (name: string, input = {}, options = {}) =>
    client.callTool({ name, arguments: input }, options)
  async function value(name: string, input = {}) {
    const { isError, content, structuredContent } = await call(name, input)
    if (isError) throw new Error(content[0].text)
    return structuredContent
  }
  return { tools, call, value }
}
