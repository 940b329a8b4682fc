"""What the shell itself says in Allocate. The build hands it over in every language.

The shell finds a message by its code, and fills in the fields that are left open here.
"""

from picc_core.basics.messages import say

WORDS = (
    say("shell.title", "Places by preference"),
    say("shell.learn", "how it works"),
    say("shell.allocate", "give out places"),
    say("shell.study", "compare rules"),
    say("shell.doors", "Parts of picc"),
    say("shell.views", "Views"),
    say("shell.output", "What picc found"),
    say("shell.language", "Language"),
    say("shell.translated", "This translation was made by a model, and nobody has reviewed it."),
    say("shell.help", "Help"),
    say("shell.manual", "Manual (in English)"),
    say("shell.private", "Everything runs in your browser, and your data never leaves it."),
    say("shell.single-file", "Save as one file, for offline use"),
    # Her files and drafts
    say("shell.your-files", "Your files"),
    say("shell.remove-file", "Remove {name}", name="{name}"),
    say("shell.add-file", "Add a file"),
    say(
        "shell.replaced",
        "{name} is a newer copy of {old}. It has taken that file's place and name.",
        name="{name}",
        old="{old}",
    ),
    say("shell.start-anew", "Start a new allocation"),
    say("shell.typed", "Typed text"),
    say("shell.pasted", "Pasted cells"),
    say("shell.drafts", "Your drafts"),
    say("shell.forget", "Delete my drafts"),
    say("shell.forget-sure", "Delete all your drafts from this browser?"),
    say("shell.followed", "This was changed in another tab. You now see it with that change."),
    say(
        "shell.unbound",
        "This is a new allocation, so the result that you published does not bind it. The"
        " published one is among your drafts.",
    ),
    # Waiting
    say("shell.starting", "Getting ready…"),
    say("shell.working", "Working…"),
    say("shell.cancel", "Cancel"),
    say("shell.cancelled", "Cancelled."),
    say("shell.again", "Try again"),
    # What can go wrong
    say("shell.not-started", "Python could not start. {cause}", cause="{cause}"),
    say("shell.stopped", "Python stopped, and was restarted. ({cause})", cause="{cause}"),
    say("shell.silent", "Python does not answer. Reload the page."),
    say("shell.too-slow", "It took more than three minutes."),
    say("shell.unsaved", "Your draft could not be saved: {cause}", cause="{cause}"),
    say("shell.unreadable", "{name} could not be read. {cause}", name="{name}", cause="{cause}"),
    say(
        "shell.file-too-large",
        "{name} is larger than {size} MiB, which is the limit.",
        name="{name}",
        size="{size}",
    ),
    # Links
    say("shell.share", "Share a link"),
    say("shell.link", "A link to this page"),
    say("shell.to-copy", "Text to copy"),
    say(
        "shell.link-holds",
        "All of the data is inside this text. No server sees it, but anyone you give it to does.",
    ),
    say(
        "shell.no-address",
        "This page is a file, so it has no address to share. Whoever has picc can paste this text"
        " into it.",
    ),
    say("shell.link-long", "This is long: e-mail and chat may cut it short."),
    say("shell.link-too-large", "This is too large for a link. Share it as a file instead."),
    say(
        "shell.link-damaged",
        "This link is damaged, perhaps cut short when it was copied. Ask for it again.",
    ),
    say("shell.link-newer", "This link was made by a newer version of picc."),
    say("shell.copy", "Copy"),
    say("shell.copied", "Copied."),
    say("shell.copy-by-hand", "Press Ctrl+C to copy."),
    say("shell.done", "Done"),
)
