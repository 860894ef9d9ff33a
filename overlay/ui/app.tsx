import { useState, useSyncExternalStore, type ReactNode } from 'react'
import { Toaster } from 'sonner'
import type { Actions } from '../actions.ts'
import type { Layout } from '../anchor/layout.ts'
import type { Observable } from '../observable.ts'
import type { Picker } from '../pick/picker.ts'
import type { Mirror } from '../sync/mirror.ts'
import { Composer } from './composer.tsx'
import { Highlight } from './highlight.tsx'
import { PinButton, pinBox } from './pin.tsx'
import { RunCard } from './run-card.tsx'
import { Thread } from './thread.tsx'
import { Toolbar } from './toolbar.tsx'

export type Parts = { picker: Picker; mirror: Mirror; layout: Observable<Layout>; actions: Actions }

function useValue<Value>({ subscribe, get }: Observable<Value>): Value {
  return useSyncExternalStore(subscribe, get)
}

export function App({ picker, mirror, layout, actions }: Parts): ReactNode {
  const state = useValue(picker)
  const mirrored = useValue(mirror)
  const { pins, highlight } = useValue(layout)
  const [openId, setOpenId] = useState<string | null>(null)
  const openPin =
    state.name === 'writing' ? undefined : pins.find((pin) => pin.annotation.id === openId)

  return (
    <>
      {highlight && (
        <Highlight
          box={highlight}
          target={state.name === 'picking' ? state.hovered?.target : undefined}
        />
      )}
      {pins.map((pin) => (
        <PinButton
          key={pin.annotation.id}
          pin={pin}
          open={pin === openPin}
          onClick={() => setOpenId(pin === openPin ? null : pin.annotation.id)}
        />
      ))}
      <div className="dock">
        {mirrored.runs.map((run) => (
          <RunCard key={run.name} run={run} actions={actions} />
        ))}
        <Toolbar
          mirrored={mirrored}
          picking={state.name !== 'idle'}
          onToggle={picker.toggle}
          actions={actions}
        />
      </div>
      {openPin && (
        <Thread
          key={openId}
          annotation={openPin.annotation}
          box={pinBox(openPin.box)}
          scope={mirrored.scope}
          actions={actions}
          onClose={() => setOpenId(null)}
        />
      )}
      {state.name === 'writing' && (
        <Composer
          target={state.picked.target}
          box={highlight}
          actions={actions}
          onDone={picker.resume}
        />
      )}
      <Toaster position="bottom-center" theme="system" hotkey={['F24']} />
    </>
  )
}
