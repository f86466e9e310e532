ALTER TABLE "notifications" ADD COLUMN "about_id" TEXT;
