from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import pre_save

from sheepsfoot.web.fields import refuse_unportable
from sheepsfoot.web.write_lock import knock_before_writing


class Logbook(AppConfig):
    name = "sheepsfoot.web"
    label = "logbook"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        connection_created.connect(knock_before_writing)
        for model in self.get_models():
            pre_save.connect(refuse_unportable, model)
        from sheepsfoot.web.background import rechecks
        from sheepsfoot.web.services.records import following, revisions
        from sheepsfoot.web.services.reports import sending
        from sheepsfoot.web.services.review import approval, returning

        revisions.failed.connect(sending.tell_engineers)
        following.queued.connect(rechecks.resume)
        approval.returned.connect(returning.tell_author)
