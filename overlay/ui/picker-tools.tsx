import {
  File,
  Folder,
  LayoutPanelTop,
  MousePointer2,
  Move,
  SquareDashed,
  TextCursor,
  TextCursorInput,
} from 'lucide-react'
import { useSyncExternalStore, type ReactNode } from 'react'
import { TOOLS, type Tool } from '../pick/picker-states.ts'
import { useUi } from '../components/context.ts'
import { Button, ButtonBar } from '../components/controls.tsx'

const ICONS = {
  element: MousePointer2,
  text: TextCursor,
  area: SquareDashed,
  move: Move,
  retext: TextCursorInput,
  section: LayoutPanelTop,
}

export function Tools({ tool, isLinking }: { tool: Tool; isLinking: boolean }): ReactNode {
  const { t, picker, highlights } = useUi()
  const hasNoSections = useSyncExternalStore(
    highlights.subscribe,
    () => tool === 'section' && highlights.get().sections?.length === 0,
  )
  return (
    <>
      <output className="hint">
        {t(isLinking ? 'linkHint' : hasNoSections ? 'noSections' : `${tool}Hint`)}
      </output>
      {!isLinking && (
        <ButtonBar className="toolbar" label={t('tools')}>
          {TOOLS.map((it, index) => (
            <Button
              key={it}
              icon={ICONS[it]}
              label={t(it)}
              title={`${t(it)} (${index + 1})`}
              aria-pressed={it === tool}
              onPress={() => picker.start(it)}
            />
          ))}
          <hr />
          <Button icon={File} label={t('page')} onPress={() => picker.write({ elements: [] })} />
          <Button
            icon={Folder}
            label={t('project')}
            onPress={() => picker.write({ elements: [], project: true })}
          />
        </ButtonBar>
      )}
    </>
  )
}
