import { relative, resolve } from 'node:path'
import type {
  RequestPermissionRequest,
  RequestPermissionResponse,
  ToolCallUpdate,
} from '@agentclientprotocol/sdk'
import type { Access } from '../../../model/runs/task.ts'
import { isInsideProject } from '../../../project/system/text-files.ts'
import { isSecretFile } from '../../../model/files/env-files.ts'

const ALLOWED_TOOL_KINDS: Record<Access, string[]> = {
  edit: ['read', 'search', 'edit', 'delete', 'move'],
  read: ['read', 'search'],
  none: [],
}

/** Returns the paths that an agent's tool call names, relative to the worktree. */
export function toolCallPaths({ locations, content }: ToolCallUpdate, worktree: string): string[] {
  const diffs = content?.filter((it) => it.type === 'diff')
  const named = [...(locations ?? []), ...(diffs ?? [])]
  return [...new Set(named.map(({ path }) => relative(worktree, resolve(worktree, path))))]
}

/** Allows only a file operation that names its files, all of them inside the worktree and none a `.env` file. */
export function isToolCallAllowed(
  toolCall: ToolCallUpdate,
  access: Access,
  worktree: string,
): boolean {
  const paths = toolCallPaths(toolCall, worktree)
  if (!ALLOWED_TOOL_KINDS[access].includes(toolCall.kind ?? '') || paths.length === 0) return false
  return paths.every((path) => isInsideProject(worktree, path) && !isSecretFile(path))
}

/** Answers an agent's request to use a tool. Never picks "always", which the agent may remember after the task. */
export function permissionResponse(
  { options }: RequestPermissionRequest,
  allows: boolean,
): RequestPermissionResponse {
  const option = options.find(({ kind }) => kind === (allows ? 'allow_once' : 'reject_once'))
  return {
    outcome: option ? { outcome: 'selected', optionId: option.optionId } : { outcome: 'cancelled' },
  }
}
